#pragma once

#include "krylov/LinearSystem.hpp"
#include "krylov/VectorSpace.hpp"

namespace Loxos::Details {

/// How near an iterate is to the solution. All figures are relative, but for the last three.
struct Accuracy {
  double residual = 0;
  double scaledResidual = 0;  ///< with each row divided by its diagonal
  double removable = 0;       ///< the weighted norm of the part of the residual that is in the range of A
  double outOfRange = 0;      ///< that of the rest
  double rounding = 0;        ///< that of what rounding x may leave; zero if the tolerance is met
  double error = 0;           ///< estimated from the removable part
  double correction = 0;      ///< |M r|
  double size = 0;            ///< |x|
  double energy = 0;          ///< that of the error, less a constant

  double worseResidual() const { return max(residual, scaledResidual); }
  /// A solution is no surer than the share of b that was projected out to obtain it.
  double wholeError() const { return max(error, outOfRange); }
};

using Accuracies = std::array<Accuracy, blockWidth>;

/// Judges iterates for one block of right-hand sides by their true residuals. All methods are collective.
class AccuracyMeter {
 public:
  using Vector = VectorSpace::Vector;

  /// `diagonal` is that of A. The system and the space must outlive the meter.
  AccuracyMeter(const LinearSystem& system, const VectorSpace& space, const PlacedArray<double>& diagonal,
                const Vector& b, double tolerance);

  /// The weights under which the norm of a residual bounds both the plain and the diagonally scaled relative
  /// residual.
  const Vector& weights() const { return weights_; }
  /// The projection onto the range of A that suits weights(). It may be empty.
  const Projection& projectionOntoRange() const { return projectOntoRange_; }

  /// Sets r to the part of b - A x that is in the range of A, and z to M r. The error is (M A)^-1 z, so it is
  /// estimated as |z| over the least eigenvalue of M A.
  Accuracies measure(const Vector& x, const Vector& r, const Vector& z, double leastEigenvalue) const;

  /// |M r| for a residual that is summed in extended precision. At the level of rounding the usual one is
  /// noise, which may by chance hide an error.
  ByColumn preciseCorrection(const Vector& x) const;

  /// The weighted residual that rounding x to double precision may leave.
  ByColumn roundingOf(const Vector& x, const Vector& scratch) const;
  /// A lower bound on roundingOf() for the iterate x + z, without a pass over the matrix.
  ByColumn leastRounding(const Vector& x, const Vector& z, const Vector& scratch) const;

 private:
  Vector withGhosts(const Vector& x) const;

  const LinearSystem& system_;
  const VectorSpace& space_;
  Vector b_;
  PlacedArray<double> diagonal_;
  double tolerance_;
  ByColumn inverseNorms_{};  ///< of b
  ByColumn scaledNorms_{};   ///< of b over the diagonal
  Vector weights_;
  Projection projectOntoRange_;
};

}  // namespace Loxos::Details
