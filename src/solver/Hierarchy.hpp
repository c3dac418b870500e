#pragma once

#include "cycle/CyclePreconditioner.hpp"
#include "cycle/coarsest/SparseFactorization.hpp"
#include "krylov/Prediction.hpp"
#include "setup/reuse/KeptSetup.hpp"
#include "solver/SetupContext.hpp"

namespace Loxos::Details {

/// What a factor has served since it was computed.
struct FactorAge {
  int setups = 1;
  double iterations = 0;  ///< the sum of their predictions
  double solves = 0;
  int setupsToWait = 0;  ///< before an old factor is tried on a new matrix again
  int lastWait = 0;
};

/// A preconditioner as a setup has built it, and how it fared in the test.
struct Hierarchy {
  Strategy strategy = Strategy::Plain;
  MatrixPart part = MatrixPart::Whole;
  std::shared_ptr<CyclePreconditioner> preconditioner;
  std::shared_ptr<SparseFactorization> factorization;  ///< of the direct strategy
  FactorAge factorAge;
  KeptSetup kept;
  std::uint64_t fingerprint = 0;  ///< of the user's matrix
  bool seemsSingular = false;     ///< by what the levels showed
  Prediction prediction;
  bool isReused = false;
  double plannedSolves = 1;  ///< for each setup, when the strategy was last weighed
  std::string notes;         ///< why other strategies were not taken

  bool isPoor() const {
    return prediction.isPoor(strategy == Strategy::Rich ? poorRichIterations : poorIterations);
  }
  /// True if the levels come from the entries, without test vectors.
  bool isClassical() const {
    const std::optional<Splitting>& splitting = kept.levels.front().splitting;
    return splitting && splitting->type == CoarseningType::Classical;
  }
  /// True if one substitution solves with the present matrix.
  bool isExact() const {
    return factorization && factorAge.setups == 1 && factorization->precision() == Precision::Double;
  }
  /// Marks that the storage is about to take the values of another matrix.
  void giveUpStorage() { fingerprint = 0; }
  bool isIntact() const { return fingerprint != 0; }
  std::size_t numLevels() const { return kept.levels.size(); }
  bool hasSymmetricLevels() const { return preconditioner->cycle().isMatrixSymmetric(); }
};

}  // namespace Loxos::Details
