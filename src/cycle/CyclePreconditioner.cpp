#include "cycle/CyclePreconditioner.hpp"

#include <algorithm>
#include <cmath>

#include "hierarchy/RangeProjection.hpp"
#include "krylov/SolveToRounding.hpp"

namespace Loxos::Details {

CyclePreconditioner::CyclePreconditioner(std::unique_ptr<Cycle> cycle, const ScalingAndElimination& frame)
    : cycle_(std::move(cycle)),
      scale_(frame.scale, cycle_->finest().order().memory),
      rowScale_(frame.rowScale, cycle_->finest().order().memory),
      frame_(frame),
      eliminated_(cycle_->finest().order().memory) {
  const SweepOrder& order = cycle_->finest().order();
  for (const auto& [matrices, transfers] :
       {std::pair(&frame.before, &before_), std::pair(&frame.after, &after_)}) {
    for (const Matrix& M : *matrices) {
      transfers->emplace_back(cycle_->finest().transferOf(M, order))->reserve(blockWidth);
      eliminatedSize_ = std::max(eliminatedSize_, transfers->back()->vectorSize());
    }
  }
}

void CyclePreconditioner::projectOut(const NullSpace& nullSpace) {
  nullSpace_ = nullSpace;
  ofUser_.reset();
  orthogonal_.reset();
  if (nullSpace.dimension > 0) {
    orthogonal_ = std::make_unique<NullSpaceProjection>(nullSpace, std::vector<Array<double>>(), frame_.scale,
                                                        cycle_->finest().order());
    tiltProjection({});
  }
}

void CyclePreconditioner::tiltProjection(const std::vector<Array<double>>& tilts) {
  ofUser_ = std::make_unique<NullSpaceProjection>(nullSpace_, tilts, frame_.scale, cycle_->finest().order());
}

void CyclePreconditioner::applyBetween(const RowWeights& scaleIn, const RowWeights& scaleOut, Caller caller,
                                       double alpha, Columns<const double> X, double beta,
                                       Columns<double> Y) {
  const SweepOrder& order = cycle_->finest().order();
  const bool eliminates = caller != Caller::OwnSolveOnLevel;
  for (int first = 0, count = 0; first < X.count; first += count) {
    const int width = cycle_->takesBlocks() ? widthFor(X.count - first) : 1;
    count = std::min(width, X.count - first);
    cycle_->reserve(width);
    toSweepOrder(order, 1, scaleIn.in(X.memory), X.part(first, count), cycle_->rightHandSide(width));
    if (eliminates) {
      subtractProducts(before_, cycle_->rightHandSide(width));
    }
    run(width, caller);
    if (eliminates) {
      subtractProducts(after_, cycle_->solution(width));
    }
    toRowOrder(order, alpha, scaleOut.in(Y.memory), cycle_->solution(width), beta, Y.part(first, count));
  }
}

bool CyclePreconditioner::hasTranspose() const {
  return cycle_->isMatrixSymmetric() && cycle_->takesBlocks() && before_.empty() &&
         (frame_.keepsSymmetry() || frame_.isNearlySymmetric);
}

LinearSystem CyclePreconditioner::systemWith(const Matrix& userMatrix) {
  const auto precondition = [this](Vectors r, Vectors z) {
    applyBetween(rowScale_, scale_, Caller::OwnSolve, 1, r.readColumns(), 0, z.columns());
  };
  LinearSystem system{userMatrix,  precondition,
                      {},          frame_.keepsSymmetry() && cycle_->suitsFlexibleCG(),
                      frame_.sign, nullSpace_.rounding};
  if (nullSpace_.dimension > 0 && nullSpace_.isTwoSided) {
    system.rangeProjection = [this](Vectors weights) { return RangeProjection(nullSpace_, frame_, weights); };
  }
  return system;
}

LinearSystem CyclePreconditioner::levelSystemWith(const ScaledMatrix& finest) {
  return {finest.A,
          [this](Vectors r, Vectors z) {
            applyBetween({}, {}, Caller::OwnSolveOnLevel, 1, r.readColumns(), 0, z.columns());
          },
          {},
          finest.isSymmetric && cycle_->suitsFlexibleCG()};
}

void CyclePreconditioner::subtractProducts(const std::vector<std::shared_ptr<Transfer>>& matrices,
                                           Vectors v) {
  for (const auto& M : matrices) {
    eliminated_.reserve(eliminatedSize_, v.width);
    combine(cycle_->finest().numPositions(), 1, v, 0, eliminated_(v.width));
    M->add(-1, eliminated_(v.width), v);
  }
}

void CyclePreconditioner::solveToRoundingInApply(const ScaledMatrix& finest, const Array<double>& weights) {
  SparseRows& rows = solvedToRounding_.emplace(WeightedLevel{finest, weights}).matrix.A.rows;
  rows.columns = copyOf(rows.columns);  // they may be the user's own
}

void CyclePreconditioner::solveToRounding(int width, const WeightedLevel& level) {
  const SweepOrder& order = cycle_->finest().order();
  const VectorSpace space(level.matrix.A, width);
  const auto b = space.create();
  toRowOrder(order, 1, nullptr, cycle_->rightHandSide(width), 0, space.view(b).columns());
  const auto weights = space.tabulate([&](int i, int) { return level.weights(i); });
  Projection ontoRange;
  if (nullSpace_.dimension > 0) {
    ScalingAndElimination rowsOfLevel;
    rowsOfLevel.scale = frame_.scale;
    rowsOfLevel.rowScale = filled("Loxos::ones", space.numRows(), 1.0);
    ontoRange = RangeProjection(nullSpace_, rowsOfLevel, space.view(weights));
    ontoRange(space.view(b));
  }
  const LinearSystem system = levelSystemWith(level.matrix);
  const auto x = Details::solveToRounding({system, space, b, weights, ontoRange});
  toSweepOrder(order, 1, nullptr, space.view(x).readColumns(), cycle_->solution(width));
}

void CyclePreconditioner::run(int width, Caller caller) {
  NullSpaceProjection* projection = caller == Caller::User ? ofUser_.get() : orthogonal_.get();
  const Communicator::Charge charge(cycle_->comm(), projectionTraffic_ = {});
  if (projection != nullptr) {
    projection->before(cycle_->rightHandSide(width));
  }
  if (caller == Caller::User && solvedToRounding_) {
    solveToRounding(width, *solvedToRounding_);
  } else {
    cycle_->run(width);
  }
  if (projection != nullptr) {
    projection->after(cycle_->solution(width));
  }
}

Array<double> CyclePreconditioner::residualWeights() const {
  const Array<double>& scale = rowScale_.onHost;
  return tabulate<double>("Loxos::CyclePreconditioner::weights", length(scale),
                          [&](int i) { return std::fabs(scale(i)); });
}

void CyclePreconditioner::describe(Summary& summary) const {
  cycle_->describe(summary);
  summary.levels.front().cycle.reductions += projectionTraffic_.reductions;
  summary.isMatrixSymmetric = summary.isMatrixSymmetric && frame_.keepsSymmetry();
  summary.isSymmetric = summary.isSymmetric && summary.isMatrixSymmetric;
  summary.isNegativeDefinite = frame_.sign < 0;
}

double CyclePreconditioner::bytesPerIteration() const {
  Summary summary;
  cycle_->describe(summary);
  return summary.cycleBytes + 12 * static_cast<double>(summary.levels.front().nonzeros) +
         80 * cycle_->comm().sum(1.0 * length(rowScale_.onHost));
}

}  // namespace Loxos::Details
