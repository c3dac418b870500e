#include "setup/rich/DeviceChebyshev.hpp"

namespace Loxos::Details {
namespace {

struct SquaresOfRow {
  const double* values;

  KOKKOS_INLINE_FUNCTION double operator()(int i, int /*result*/) const {
    const DoublePack row = DoublePack::load(values + startOf(i, packSize));
    return (row * row).sum();
  }
};

}  // namespace

DeviceChebyshev::DeviceChebyshev(const ScaledMatrix& level, const Array<float>& nearNull,
                                 const VectorBlock& noise, bool mpiReadsDevice)
    : partition_(level.partition()),
      A_(level.A.columns, level.numRows(), DeviceOperator::Rows::Long, mpiReadsDevice),
      blocks_(level.A.rows),
      reduction_(blocks_.numPositions(), 1),
      x_(startOf(A_.vectorSize(), width)),
      previous_(x_.size()),
      residual_(startOf(blocks_.numPositions(), width)) {
  A_.fill(level.A.rows, nearNull, Precision::Single);
  blocks_.fill(level.A, level.isSymmetric, A_);
  const auto widened = uninitialized<double>("Loxos::Noise::widened", startOf(level.numRows(), width));
  forEach("Loxos::Noise::widen", level.numRows(),
          [&](int i) { DoublePack::load(noise.row(i)).store(widened.data() + startOf(i, width)); });
  b_ = DeviceArray(widened);
}

void DeviceChebyshev::step(PolynomialStep coefficients) {
  blocks_.relax(A_,
                {coefficients, width, b_.data(), numSteps_ > 0 ? x_.data() : nullptr,
                 numSteps_ > 1 ? previous_.data() : nullptr, previous_.data()},
                residual_.data());
  std::swap(x_, previous_);
  ++numSteps_;
}

double DeviceChebyshev::squaredResidual() const {
  return partition_.comm().sum(
      *reduction_.take("Loxos::Device::squaredResidual", 1, SquaresOfRow{residual_.data()}));
}

VectorBlock DeviceChebyshev::solution() const {
  const Array<double> x = x_.toHost();
  VectorBlock rounded(partition_.numOwned(), width);
  forEach("Loxos::Noise::round", partition_.numOwned(),
          [&](int i) { FloatPack::load(x.data() + startOf(i, width)).store(rounded.row(i)); });
  return rounded;
}

}  // namespace Loxos::Details
