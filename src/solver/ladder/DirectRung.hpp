#pragma once

#include "cycle/coarsest/FactorCost.hpp"
#include "distributed/Graphs.hpp"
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
    const auto present = [&] {
      return factorCost(*size_, context_.comm(), settings_.coarsest.expectedSolves);
    };
    // The estimate is good to a factor of two on a mesh, and on other graphs it can only be too high. But an
    // analysis takes a quarter of the time, so it is not risked for a slight gain.
    const auto isPromising = [&] { return present() <= 1.5 * budget; };
    const bool isKnown = succeedsIn([&] {
      const Matrix& A = context_.user().A;
      size_ = size_ ? size_ : estimateFactor(A, separatorWithinRanks(A));
      // Each rank's own rows give a lower bound, which on many ranks spares the search of the whole graph.
      if (A.comm().size() > 1 && budget < INFINITY && !size_->isAnalyzed && isPromising() &&
          !std::exchange(hasSearchedWholeGraph_, true)) {
        const std::optional<double> separator = separatorOfWholeGraph(A);
        size_ = separator ? estimateFactor(A, *separator) : size_;
      }
      if (size_->isAnalyzed || isPromising()) {
        size_ = factorization()->analyze(matrix(), operationsPerByte * budget);
      }
    });
    return isKnown ? present() : INFINITY;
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
  bool hasSearchedWholeGraph_ = false;
};

}  // namespace Loxos::Details
