#include "solve/DirectSolver.hpp"

#include <algorithm>

#include "setup/Admission.hpp"
#include "support/Text.hpp"

namespace Loxos::Details {

DirectSolver::DirectSolver(const Level& level) {
  const Partition oneRank = level.partition().merged(level.partition().size());
  gather_ = Migration(level.partition(), oneRank);
  scatter_ = Migration(oneRank, level.partition());
  gather_.reserve(sizeof(double));
  scatter_.reserve(sizeof(double));
  constexpr double clearlyNegative = -1e-3;
  const auto mass = resized(level.mass, level.numRows(), gather_.size());
  gather_.move(mass.data(), 1);
  factor_ = EnvelopeCholesky(gatherRows(level.A, oneRank), toVector(mass), nullEnergy);
  level.comm().raiseIfAny(
      factor_.lowestPivot() > clearlyNegative
          ? ""
          : concat("Loxos: the matrix is indefinite: its coarsest level has a negative pivot. ",
                   indefiniteRemedy));
  columns_ = zeros<double>("Loxos::Direct::columns", startOf(gather_.size(), blockWidth));
  hostColumns_ = Kokkos::create_mirror_view(columns_);
}

void DirectSolver::solve(const SweepOrder& order, Vectors b, Vectors x) {
  const int stride = gather_.size();
  toRowOrder(order, 1, nullptr, b, 0, {columns_.data(), stride, b.width});
  for (int c = 0; c < b.width; ++c) {
    gather_.move(columns_.data() + startOf(c, stride), 1);
  }
  updateMirror(hostColumns_, columns_);
  for (int c = 0; c < b.width; ++c) {
    factor_.solve(hostColumns_.data() + startOf(c, stride));
  }
  updateFromMirror(columns_, hostColumns_);
  for (int c = 0; c < b.width; ++c) {
    scatter_.move(columns_.data() + startOf(c, stride), 1);
  }
  toSweepOrder(order, 1, nullptr, {columns_.data(), stride, b.width}, x);
}

}  // namespace Loxos::Details
