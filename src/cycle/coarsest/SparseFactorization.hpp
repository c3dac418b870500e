#pragma once

#include "cycle/coarsest/CoarsestSolver.hpp"

namespace Loxos::Details {

/// What a factorisation will take, over all ranks.
struct FactorSize {
  double entries = 0;
  double operations = 0;
  int numTriangles = 1;     ///< that the entries make up
  bool isAnalyzed = false;  ///< and not merely estimated
};

/// A sparse direct solver on all ranks, whose cost is known before it is paid. All methods are collective,
/// and throw SetupFailure if they cannot be done, as for want of memory.
class SparseFactorization : public CoarsestSolver {
 public:
  /// Orders the matrix, unless it has the pattern of the last one. It takes no pains over the ordering if
  /// that could not bring the operations down to `affordable`.
  virtual FactorSize analyze(const ScaledMatrix& matrix, double affordable) = 0;
  virtual const FactorSize& size() const = 0;
  /// Of the matrix last analysed. A singular one is shifted by what rounding needs. For a symmetric one that
  /// is indefinite it throws NegativeEnergy.
  virtual void factorize(const ScaledMatrix& matrix) = 0;

  double leastEnergy() const override { return 1; }
  bool needsAllRanks() const override { return true; }
};

/// False if Loxos was built without MUMPS, or if MPI is not running.
bool canFactorize(const Communicator& comm);

std::shared_ptr<SparseFactorization> sparseFactorizationOn(const Partition& partition, bool isSymmetric);

}  // namespace Loxos::Details
