#pragma once

#include "cycle/Inverse.hpp"
#include "cycle/coarsest/SparseFactorization.hpp"
#include "krylov/Prediction.hpp"
#include "setup/reuse/KeptSetup.hpp"
#include "solver/SetupContext.hpp"

namespace Loxos::Details {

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

  bool isPoor() const {
    return prediction.isPoor(strategy == Strategy::Rich ? poorRichIterations : poorIterations);
  }
  std::size_t numLevels() const { return kept.levels.size(); }
  bool hasSymmetricLevels() const { return inverse->cycle().isMatrixSymmetric(); }
};

}  // namespace Loxos::Details
