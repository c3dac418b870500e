#pragma once

#include "solver/Factorization.hpp"
#include "solver/ladder/Rung.hpp"

namespace Loxos::Details {

class DirectRung : public Rung {
 public:
  explicit DirectRung(SetupContext& context) : Rung(context, "A factorisation") {}

  Obstacle obstacle(const Hierarchy* latest) override {
    Obstacle found;
    if (!canFactorize(context_.comm())) {
      found = "it needs a build with MUMPS, whose MPI must be running";
    } else if (settings_.coarsest.maxFill == 0) {
      found = "\"coarse: max fill\" is 0";
    }
    if (settings_.strategy == Strategy::Direct && found) {
      throw Error(concat("Loxos: \"strategy\" is \"direct\", but that cannot be done: ", *found, '.'));
    }
    if (settings_.strategy != Strategy::Auto) {
      return settings_.strategy == Strategy::Direct ? Obstacle() : "\"strategy\" is not \"auto\"";
    }
    // Levels that the user has shaped are wanted for their own sake.
    if (latest != nullptr ? static_cast<int>(latest->numLevels()) >= settings_.setup.maxLevels
                          : settings_.setup.maxLevels < SetupSettings().maxLevels) {
      return "\"max levels\" asks for these levels";
    }
    return context_.hasStartingSet() ? "coarse points were given" : found;
  }

  double cost(double budget) override {
    const bool isKnown = succeedsIn([&] {
      if (!size_ || (size_->isLowerBound && remainingCost(*size_, context_) < budget)) {
        size_ = estimateFactor(context_, budget);
      }
      // An analysis takes a third of the time, so it is made only for a factor that is likely to be taken.
      if (remainingCost(*size_, context_) < budget) {
        analyzeOnce();
      }
    });
    return isKnown ? remainingCost(*size_, context_) : INFINITY;
  }

  void learnFrom(const Hierarchy& latest) { nullSpace_ = latest.kept.nullSpace; }

  /// The result has been tested, since the test decides on the precision.
  Hierarchy build(const Hierarchy* /*latest*/) override {
    end("");  // a second factor would be the same
    analyzeOnce();
    return factorizeAndTest(std::exchange(factorization_, nullptr), nullSpace_, context_);
  }

 private:
  void analyzeOnce() {
    if (!factorization_) {
      factorization_ =
          sparseFactorizationOn(context_.problem.partition, finest(MatrixPart::Whole).isSymmetric);
      analyze(*factorization_, size_ && !size_->isLowerBound ? *size_ : estimateFactor(context_), context_);
      size_ = factorization_->size();
    }
  }

  std::shared_ptr<SparseFactorization> factorization_;
  std::optional<FactorSize> size_;
  NullSpace nullSpace_;
};

}  // namespace Loxos::Details
