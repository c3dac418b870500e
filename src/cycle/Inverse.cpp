#include "cycle/Inverse.hpp"

#include <algorithm>

namespace Loxos::Details {

Inverse::Inverse(std::unique_ptr<Cycle> cycle, const UserFrame& frame, const NullSpace& nullSpace)
    : cycle_(std::move(cycle)),
      scale_(frame.scale),
      rowScale_(frame.rowScale),
      sign_(frame.sign),
      keepsSymmetry_(frame.keepsSymmetry()) {
  const SweepOrder& order = cycle_->finest().order();
  projectOut(nullSpace);
  for (const auto& [matrices, transfers] :
       {std::pair(&frame.before, &before_), std::pair(&frame.after, &after_)}) {
    for (const Matrix& M : *matrices) {
      transfers->emplace_back(M, order, order).reserve(blockWidth);
      eliminatedSize_ = std::max(eliminatedSize_, transfers->back().vectorSize());
    }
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
    toSweepOrder(order, 1, rowScale_.data(), {X.data + first * X.stride, X.stride, count}, b);
    subtractProducts(before_, b);
    run(width);
    subtractProducts(after_, cycle_->solution(width));
    toRowOrder(order, alpha, scale_.data(), cycle_->solution(width), beta,
               {Y.data + first * Y.stride, Y.stride, count});
    first += count;
  }
}

void Inverse::subtractProducts(const std::vector<Transfer>& matrices, Vectors v) {
  for (const Transfer& M : matrices) {
    eliminated_.reserve(eliminatedSize_, v.width);
    combine(cycle_->finest().numPositions(), 1, v, 0, eliminated_(v.width));
    M.add(-1, eliminated_(v.width), v);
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
  summary.isMatrixSymmetric = summary.isMatrixSymmetric && keepsSymmetry_;
  summary.isSymmetric = summary.isSymmetric && summary.isMatrixSymmetric;
  summary.isNegativeDefinite = sign_ < 0;
}

}  // namespace Loxos::Details
