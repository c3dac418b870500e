#pragma once

#include "krylov/LinearSystem.hpp"
#include "krylov/VectorSpace.hpp"

namespace Loxos::Details {

/// How near an iterate is to the solution. All figures are relative.
struct Accuracy {
  double residual = 0;
  double scaledResidual = 0;  ///< with each row divided by its diagonal
  double removable = 0;       ///< the weighted norm of the part of the residual that is in the range of A
  double error = 0;           ///< estimated

  double worseResidual() const { return larger(residual, scaledResidual); }
};

using Accuracies = std::array<Accuracy, blockWidth>;

/// Judges iterates for one block of right-hand sides by their true residuals. All methods are collective.
class AccuracyMeter {
 public:
  using Vector = VectorSpace::Vector;

  /// `diagonal` is that of A. The system and the space must outlive the meter.
  AccuracyMeter(const LinearSystem& system, const VectorSpace& space, const Array<double>& diagonal,
                const Vector& b);

  /// Under these, the norm of a residual bounds both relative ones.
  const Vector& weights() const { return weights_; }

  /// Sets r to the part of b - A x that is in the range of A, and z to M r. The error is (M A)^-1 z, so it is
  /// estimated as |z| over the least eigenvalue of M A.
  Accuracies measure(const Vector& x, const Vector& r, const Vector& z, double leastEigenvalue) const;

  /// The weighted residual that rounding x to double precision may leave.
  ByColumn roundingLevel(const Vector& x) const;

 private:
  double scaledWeight(int i, int column) const;

  const LinearSystem& system_;
  const VectorSpace& space_;
  Vector b_;
  Array<double> diagonal_;
  ByColumn inverseNorms_{};  ///< of b
  ByColumn scaledNorms_{};   ///< of b over the diagonal
  Vector weights_;
};

}  // namespace Loxos::Details
