#include "cycle/Inverse.hpp"

#include <algorithm>

namespace Loxos::Details {

Inverse::Inverse(std::unique_ptr<Cycle> cycle, const UserFrame& frame, const NullSpace& nullSpace)
    : cycle_(std::move(cycle)), scale_(frame.scale), sign_(frame.sign) {
  const SweepOrder& order = cycle_->finest().order();
  projectOut(nullSpace);
  if (frame.boundaryColumns) {
    boundaryColumns_.emplace(*frame.boundaryColumns, order, order);
    boundaryColumns_->reserve(blockWidth);
  }
}

void Inverse::projectOut(const NullSpace& nullSpace) {
  projection_.reset();
  if (nullSpace.dimension > 0) {
    projection_ = std::make_unique<NullSpaceProjection>(nullSpace, scale_, cycle_->finest().order());
  }
}

void Inverse::apply(double alpha, Columns<const double> X, double beta, Columns<double> Y) {
  const SweepOrder& order = cycle_->finest().order();
  for (int first = 0; first < X.count;) {
    const bool asBlock = cycle_->takesBlocks() && X.count - first >= CycleTuning::fewestForABlock;
    const int width = asBlock ? blockWidth : 1;
    const int count = std::min(width, X.count - first);
    cycle_->reserve(width);
    const Vectors b = cycle_->rightHandSide(width);
    toSweepOrder(order, sign_, scale_.data(), {X.data + first * X.stride, X.stride, count}, b);
    eliminateBoundaryColumns(b);
    run(width);
    toRowOrder(order, alpha, scale_.data(), cycle_->solution(width), beta,
               {Y.data + first * Y.stride, Y.stride, count});
    first += count;
  }
}

/// Boundary rows are solved by their right-hand sides, so those move over to the interior's.
void Inverse::eliminateBoundaryColumns(Vectors b) {
  if (boundaryColumns_) {
    boundaryValues_.reserve(boundaryColumns_->vectorSize(), b.width);
    combine(cycle_->finest().numPositions(), 1, b, 0, boundaryValues_(b.width));
    boundaryColumns_->add(-1, boundaryValues_(b.width), b);
  }
}

void Inverse::run(int width) {
  const Communicator::Charge charge(cycle_->comm(), projectionTraffic_ = {});
  if (projection_) {
    projection_->before(cycle_->rightHandSide(width));
  }
  cycle_->run(width);
  if (projection_) {
    projection_->after(cycle_->solution(width));
  }
}

void Inverse::describe(Summary& summary) const {
  cycle_->describe(summary);
  summary.levels.front().cycle.reductions += projectionTraffic_.reductions;
  summary.isSymmetric = summary.isSymmetric && !boundaryColumns_;
  summary.isNegativeDefinite = sign_ < 0;
}

}  // namespace Loxos::Details
