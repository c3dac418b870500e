#pragma once

#include "cycle/coarsest/CoarsestSolver.hpp"

namespace Loxos::Details {

/// What a factorisation will take, over all ranks.
struct FactorCost {
  double entries = 0;
  double operations = 0;
};

/// A sparse direct solver on all ranks, whose cost is known before it is paid. All methods are collective.
class SparseFactorization : public CoarsestSolver {
 public:
  /// Orders the level, unless it has the pattern of the last one. It takes no pains over the ordering if that
  /// could not bring the operations down to `affordable`.
  virtual FactorCost analyze(const ScaledMatrix& level, double affordable) = 0;
  /// Of the level last analysed. Returns false if it has negative pivots, or if memory is short.
  virtual bool factorize(const ScaledMatrix& level) = 0;

  bool needsAllRanks() const override { return true; }
};

/// Null if Loxos was built without MUMPS, or if MPI is not running.
std::shared_ptr<SparseFactorization> sparseFactorizationOn(Communicator& comm, bool isSymmetric);

}  // namespace Loxos::Details
