#pragma once

#include "cycle/coarsest/FactorCost.hpp"
#include "solver/HierarchyBuilder.hpp"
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
    size_ = size_ ? size_ : estimateFactor(context_.user().A);
    const auto present = [&] {
      return factorCost(*size_, context_.comm(), settings_.coarsest.expectedSolves);
    };
    // The estimate is good to a factor of two on a mesh, and on other graphs it can only be too high.
    const bool analyzes = size_->isAnalyzed || present() / 2 <= budget;
    const auto analyze = [&] { size_ = factorization()->analyze(matrix(), operationsPerByte * budget); };
    return !analyzes || succeedsIn(analyze) ? present() : INFINITY;
  }

  Hierarchy build(const Hierarchy* /*latest*/) override {
    end("");  // a second factor would be the same
    return HierarchyBuilder::factorize(context_, std::exchange(factorization(), nullptr));
  }

 private:
  const ScaledMatrix& matrix() const { return finest(MatrixPart::Whole); }

  std::shared_ptr<SparseFactorization>& factorization() {
    if (!factorization_) {
      factorization_ = sparseFactorizationOn(context_.problem.partition, matrix().isSymmetric);
    }
    return factorization_;
  }

  std::shared_ptr<SparseFactorization> factorization_;
  std::optional<FactorSize> size_;
};

}  // namespace Loxos::Details
