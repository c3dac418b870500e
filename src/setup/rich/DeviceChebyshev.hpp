#pragma once

#include "base/DeviceReduction.hpp"
#include "hierarchy/Level.hpp"
#include "panels/DeviceBlockJacobi.hpp"

namespace Loxos::Details {

/// Chebyshev's iteration on A x = noise with block Jacobi, for one pack of vectors, on the device. It starts
/// from x = 0. All methods are collective.
class DeviceChebyshev {
 public:
  DeviceChebyshev(const ScaledMatrix& level, const Array<float>& nearNull, const VectorBlock& noise,
                  bool mpiReadsDevice);

  void step(PolynomialStep coefficients);
  /// The sum of the squared residuals before the last step.
  double squaredResidual() const;
  VectorBlock solution() const;

 private:
  static constexpr int width = DeviceBlockJacobi::widestBlock;

  Partition partition_;
  DeviceOperator A_;
  DeviceBlockJacobi blocks_;
  DeviceReduction reduction_;
  DeviceArray<double> b_;
  DeviceArray<double> x_;
  DeviceArray<double> previous_;
  DeviceArray<double> residual_;
  int numSteps_ = 0;
};

}  // namespace Loxos::Details
