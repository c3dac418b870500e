#pragma once

#include "cycle/Inverse.hpp"
#include "cycle/coarsest/SparseFactorization.hpp"
#include "krylov/Prediction.hpp"
#include "setup/reuse/KeptSetup.hpp"
#include "solver/SetupContext.hpp"

namespace Loxos::Details {

/// Multigrid takes at most 25 iterations on what it solves well, and a prediction can be off by half as much.
constexpr double poorIterations = 40;

/// A preconditioner as a setup has built it, and how it fared in the test.
struct Hierarchy {
  Strategy strategy = Strategy::Plain;
  MatrixPart part = MatrixPart::Whole;
  std::shared_ptr<Inverse> inverse;
  std::shared_ptr<SparseFactorization> factorization;  ///< of the direct strategy
  KeptSetup kept;
  std::uint64_t fingerprint = 0;  ///< of the user's matrix
  bool seemsSingular = false;     ///< by what the levels showed
  bool isClassical = false;       ///< built from the entries, without test vectors
  Prediction prediction;
  bool isReused = false;
  std::string notes;  ///< why other strategies were not taken

  std::size_t numLevels() const { return kept.levels.size(); }
  bool isPoor() const { return !prediction.isSettled || prediction.iterations > poorIterations; }
  bool hasSymmetricLevels() const { return inverse->cycle().isMatrixSymmetric(); }
  /// The cycle, the product with the matrix, and five passes over two vectors each. Collective.
  double bytesPerIteration() const {
    Summary summary;
    inverse->describe(summary);
    return summary.cycleBytes + 12 * static_cast<double>(summary.levels.front().nonzeros) +
           80 * static_cast<double>(kept.levels.front().partition.size());
  }
};

}  // namespace Loxos::Details
