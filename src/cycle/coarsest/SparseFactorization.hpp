#pragma once

#include "cycle/coarsest/CoarsestSolver.hpp"

namespace Loxos::Details {

/// What a factorisation will take, over all ranks.
struct FactorSize {
  double rows = 0;
  double matrixEntries = 0;
  double entries = 0;
  double operations = 0;
  int numTriangles = 1;       ///< that the entries make up
  bool isAnalyzed = false;    ///< and not merely estimated
  bool isLowerBound = false;  ///< the estimate has seen only each rank's own rows
  double rowsInNode = 1;      ///< the mean length of a run of rows with the same columns
};

/// How the pivots are ordered.
enum class FillOrdering {
  Local,  ///< by minimum fill or degree, which is the quickest to find
  NestedDissection
};

/// A sparse direct solver on all ranks, whose cost is known before it is paid. All methods but the accessors
/// are collective, and throw SetupFailure if they cannot be done, as for want of memory.
class SparseFactorization : public CoarsestSolver {
 public:
  /// True if the matrix has the pattern of the last one that was analysed.
  virtual bool hasAnalyzed(const ScaledMatrix& matrix) const = 0;
  virtual void analyze(const ScaledMatrix& matrix, FillOrdering ordering, Precision precision) = 0;
  /// Keeps the order of the pivots. If the precision changes, the factor is freed.
  virtual void setPrecision(const ScaledMatrix& matrix, Precision precision) = 0;
  /// True if a factor of that precision fits into memory, in place of the present one.
  virtual bool hasRoomFor(Precision precision) const = 0;

  virtual const FactorSize& size() const = 0;
  virtual Precision precision() const = 0;

  /// Factorises a matrix with the pattern last analysed, and lets go of it before the factor is allocated. A
  /// singular one is shifted by what rounding needs. For a symmetric one that is indefinite it throws
  /// NegativeEnergy, but only in double precision, since a negative pivot in single precision proves nothing.
  virtual void factorize(ScaledMatrix matrix) = 0;

  virtual void solveTransposed(const SweepOrder& order, Vectors b, Vectors x) = 0;

  double leastEnergy() const override { return 1; }
  bool needsAllRanks() const override { return true; }
};

/// False if Loxos was built without MUMPS, or if MPI is not running.
bool canFactorize(const Communicator& comm);
/// False if Loxos was built without MUMPS's library for single precision.
bool canFactorizeInSingle();

std::shared_ptr<SparseFactorization> sparseFactorizationOn(const Partition& partition, bool isSymmetric);

}  // namespace Loxos::Details
