#include "cycle/coarsest/DirectSolver.hpp"

#include <algorithm>

namespace Loxos::Details {

DirectSolver::DirectSolver(const ScaledMatrix& level) {
  const Partition oneRank = level.partition().onOneRank();
  gather_ = Migration(level.partition(), oneRank);
  scatter_ = Migration(oneRank, level.partition());
  gather_.reserve(sizeof(double));
  scatter_.reserve(sizeof(double));
  columns_ = zeros<double>("Loxos::Direct::columns", startOf(gather_.size(), blockWidth));
  if (!level.isSymmetric) {
    lu_.emplace(gatherRows(level.A, oneRank), CycleTuning::nullPivotOfLU);
    return;
  }
  const auto mass = resized(level.mass, level.numRows(), gather_.size());
  gather_.move(mass.data(), 1);
  factor_ = EnvelopeCholesky(gatherRows(level.A, oneRank), toVector(mass), nullEnergy);
  if (level.comm().any(!(factor_.leastEnergy() > level.negativeEnergy))) {
    throw NegativeEnergy("its coarsest level has a negative pivot");
  }
}

void DirectSolver::solve(const SweepOrder& order, Vectors b, Vectors x) {
  const int stride = gather_.size();
  toRowOrder(order, 1, nullptr, b, 0, {columns_.data(), stride, b.width});
  for (int c = 0; c < b.width; ++c) {
    gather_.move(columns_.data() + startOf(c, stride), 1);
  }
  for (int c = 0; c < b.width; ++c) {
    double* column = columns_.data() + startOf(c, stride);
    lu_ ? lu_->solve(column) : factor_.solve(column);
  }
  for (int c = 0; c < b.width; ++c) {
    scatter_.move(columns_.data() + startOf(c, stride), 1);
  }
  toSweepOrder(order, 1, nullptr, {columns_.data(), stride, b.width}, x);
}

}  // namespace Loxos::Details
