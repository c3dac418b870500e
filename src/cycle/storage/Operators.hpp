#pragma once

#include "Loxos_Error.hpp"
#include "base/Polynomial.hpp"
#include "cycle/storage/Reordering.hpp"
#include "cycle/storage/SliceKernels.hpp"
#include "cycle/storage/Workspace.hpp"
#include "hierarchy/Level.hpp"

// What the cycle needs of a level. The host's kernels and the portable ones each implement it, and a level's
// vectors lie where its order says.
namespace Loxos::Details {

/// A matrix between the orders of two levels.
class Transfer {
 public:
  virtual ~Transfer() = default;

  /// y += factor M x
  virtual void add(double factor, Vectors x, Vectors y) const = 0;
  /// M as it is applied, in single precision.
  virtual Matrix matrix(const SweepOrder& rowOrder, const SweepOrder& columnOrder) const = 0;

  virtual void reserve(int width) = 0;
  /// The positions that x must have.
  virtual int vectorSize() const = 0;
  virtual double bytes() const = 0;
};

/// A level's matrix in its order.
class LevelOperator {
 public:
  explicit LevelOperator(SweepOrder order) : order_(std::move(order)) {
    order_.wave = {};  // only laying the matrix out needs these two
    order_.numEarlier = {};
  }
  virtual ~LevelOperator() = default;

  /// Takes other values for the same pattern.
  virtual void refill(const Matrix& A, const Array<float>& nearNull) = 0;
  /// A transfer whose rows are this level's.
  virtual std::shared_ptr<Transfer> transferOf(const Matrix& M, const SweepOrder& columnOrder) const = 0;

  /// r = alpha b - beta A x. r may be b.
  virtual void residual(double alpha, Vectors b, double beta, Vectors x, Vectors r) const = 0;
  /// Only the host's kernels have Gauss-Seidel.
  virtual void sweep(Sweep sweep, Vectors b, Vectors x) const = 0;
  /// Only the portable kernels take a step of the polynomial in one pass. The spectrum of their D^-1 A ends
  /// at one.
  virtual void relax(const JacobiStep& /*step*/) const {
    throw InternalError("Loxos: the host's kernels have no fused step.");
  }
  /// coarse = P^T (b - A x), for a P that transferOf() has made.
  virtual void restrictResidual(const Transfer& P, Iterate iterate, Vectors b, Vectors x,
                                Vectors coarse) const = 0;
  /// This rank's part of x . y, for single vectors.
  virtual double dot(Vectors x, Vectors y) const = 0;

  virtual void reserve(int width) = 0;
  virtual int vectorSize() const = 0;
  virtual double bytes() const = 0;
  /// The bytes that relax() reads of D^-1.
  virtual double bytesOfInverse() const { return vectorBytes(); }

  const SweepOrder& order() const { return order_; }
  int numPositions() const { return order_.numPositions(); }
  double vectorBytes() const { return static_cast<double>(numPositions()) * sizeof(double); }

 private:
  SweepOrder order_;
};

std::shared_ptr<LevelOperator> hostOperator(const Matrix& A, const SweepOrder& order,
                                            const Array<float>& nearNull, Precision precision);
/// For long rows. It fills the layout, which must be that of A.
std::shared_ptr<LevelOperator> panelOperator(const PanelMatrix& layout, const Matrix& A,
                                             const Array<float>& nearNull, Precision precision);

struct PortableLayout {
  bool hasLongRows;
  bool smoothsPanels;  ///< by their diagonal blocks, which needs long rows
  bool mpiReadsDevice;
};
/// With the values of A, and the rest from the level. Collective.
std::shared_ptr<LevelOperator> portableOperator(const Matrix& A, const Level& level, PortableLayout layout);

}  // namespace Loxos::Details
