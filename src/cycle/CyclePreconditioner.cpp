#include "cycle/CyclePreconditioner.hpp"

#include <algorithm>
#include <cmath>

#include "hierarchy/RangeProjection.hpp"
#include "krylov/SolveToRounding.hpp"

namespace Loxos::Details {

CyclePreconditioner::CyclePreconditioner(std::unique_ptr<Cycle> cycle, const ScalingAndElimination& frame)
    : cycle_(std::move(cycle)),
      frame_(frame),
      eliminated_(cycle_->finest().order().memory),
      forward_{false,
               {frame.rowScale, cycle_->finest().order().memory},
               transfersOf(frame.before),
               transfersOf(frame.after),
               {frame.scale, cycle_->finest().order().memory}} {}

CyclePreconditioner::Transfers CyclePreconditioner::transfersOf(const std::vector<Matrix>& matrices) {
  Transfers transfers;
  for (const Matrix& M : matrices) {
    transfers.emplace_back(cycle_->finest().transferOf(M, cycle_->finest().order()))->reserve(blockWidth);
    eliminatedSize_ = std::max(eliminatedSize_, transfers.back()->vectorSize());
  }
  return transfers;
}

CyclePreconditioner::Orientation CyclePreconditioner::transposedOrientation() {
  const auto transposesOf = [&](const std::vector<Matrix>& factors) {
    std::vector<Matrix> reversed(factors.rbegin(), factors.rend());
    for (Matrix& M : reversed) {
      M = transpose(M, Content::Values);
    }
    return transfersOf(reversed);
  };
  Orientation orientation{true,
                          forward_.scaleOut,
                          transposesOf(frame_.after),
                          transposesOf(frame_.before),
                          forward_.scaleIn,
                          forward_.solvedToRounding};
  if (auto& level = orientation.solvedToRounding; level && !level->matrix.isSymmetric) {
    level->matrix.A = transpose(level->matrix.A, Content::Values);
  }
  return orientation;
}

void CyclePreconditioner::applyTransposed(double alpha, Columns<const double> X, double beta,
                                          Columns<double> Y) {
  applyIn(transposed_ ? *transposed_ : transposed_.emplace(transposedOrientation()), Caller::User, alpha, X,
          beta, Y);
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

void CyclePreconditioner::applyIn(const Orientation& orientation, Caller caller, double alpha,
                                  Columns<const double> X, double beta, Columns<double> Y) {
  const SweepOrder& order = cycle_->finest().order();
  const bool isOnLevel = caller == Caller::OwnSolveOnLevel;
  for (int first = 0, count = 0; first < X.count; first += count) {
    const int width = cycle_->takesBlocks() ? widthFor(X.count - first) : 1;
    count = std::min(width, X.count - first);
    cycle_->reserve(width);
    toSweepOrder(order, 1, isOnLevel ? nullptr : orientation.scaleIn.in(X.memory), X.part(first, count),
                 cycle_->rightHandSide(width));
    if (!isOnLevel) {
      subtractProducts(orientation.before, cycle_->rightHandSide(width));
    }
    run(orientation, caller, width);
    if (!isOnLevel) {
      subtractProducts(orientation.after, cycle_->solution(width));
    }
    toRowOrder(order, alpha, isOnLevel ? nullptr : orientation.scaleOut.in(Y.memory), cycle_->solution(width),
               beta, Y.part(first, count));
  }
}

LinearSystem CyclePreconditioner::systemWith(const PlacedMatrix& userMatrix) {
  const auto precondition = [this](Vectors r, Vectors z) {
    applyIn(forward_, Caller::OwnSolve, 1, r.readColumns(), 0, z.columns());
  };
  LinearSystem system{userMatrix,  precondition,
                      {},          frame_.keepsSymmetry() && cycle_->suitsFlexibleCG(),
                      frame_.sign, nullSpace_.rounding};
  if (nullSpace_.dimension > 0 && nullSpace_.isTwoSided) {
    system.rangeProjection = [this](Vectors weights) {
      return RangeProjection(nullSpace_, frame_, weights, cycle_->kernels());
    };
  }
  return system;
}

LinearSystem CyclePreconditioner::levelSystemIn(const Orientation& orientation, const ScaledMatrix& finest) {
  return {PlacedMatrix(finest.A, cycle_->kernels()),
          [this, &orientation](Vectors r, Vectors z) {
            applyIn(orientation, Caller::OwnSolveOnLevel, 1, r.readColumns(), 0, z.columns());
          },
          {},
          finest.isSymmetric && cycle_->suitsFlexibleCG()};
}

void CyclePreconditioner::subtractProducts(const Transfers& matrices, Vectors v) {
  for (const auto& M : matrices) {
    eliminated_.reserve(eliminatedSize_, v.width);
    combine(cycle_->finest().numPositions(), 1, v, 0, eliminated_(v.width));
    M->add(-1, eliminated_(v.width), v);
  }
}

void CyclePreconditioner::solveToRoundingInApply(const ScaledMatrix& finest, const Array<double>& weights) {
  SparseRows& rows = forward_.solvedToRounding.emplace(WeightedLevel{finest, weights}).matrix.A.rows;
  rows.columns = copyOf(rows.columns);  // they may be the user's own
}

void CyclePreconditioner::solveToRounding(const Orientation& orientation, int width) {
  const WeightedLevel& level = orientation.solvedToRounding.value();
  const SweepOrder& order = cycle_->finest().order();
  const LinearSystem system = levelSystemIn(orientation, level.matrix);
  const VectorSpace space(system.A, width);
  const auto b = space.create();
  toRowOrder(order, 1, nullptr, cycle_->rightHandSide(width), 0, space.view(b).columns());
  const auto weights = space.from(level.weights);
  Projection ontoRange;
  if (nullSpace_.dimension > 0) {
    ScalingAndElimination rowsOfLevel;
    rowsOfLevel.scale = frame_.scale;
    rowsOfLevel.rowScale = filled("Loxos::ones", space.numRows(), 1.0);
    ontoRange = RangeProjection(nullSpace_, rowsOfLevel, space.view(weights));
    ontoRange(space.view(b));
  }
  const auto x = Details::solveToRounding({system, space, b, weights, ontoRange});
  toSweepOrder(order, 1, nullptr, space.view(x).readColumns(), cycle_->solution(width));
}

void CyclePreconditioner::run(const Orientation& orientation, Caller caller, int width) {
  NullSpaceProjection* projection = caller == Caller::User ? ofUser_.get() : orthogonal_.get();
  const Communicator::Charge charge(cycle_->comm(), projectionTraffic_ = {});
  if (projection != nullptr) {
    projection->before(cycle_->rightHandSide(width), orientation.isTransposed);
  }
  if (caller == Caller::User && orientation.solvedToRounding) {
    solveToRounding(orientation, width);
  } else if (orientation.isTransposed && cycle_->isFactor()) {
    cycle_->solveWithTransposedFactor(width);
  } else {
    cycle_->run(width);
  }
  if (projection != nullptr) {
    projection->after(cycle_->solution(width), orientation.isTransposed);
  }
}

Array<double> CyclePreconditioner::residualWeights() const {
  const Array<double>& scale = frame_.rowScale;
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

double CyclePreconditioner::costOfIteration() const {
  Summary summary;
  cycle_->describe(summary);
  constexpr double bytesForEntry = sizeof(double) + sizeof(int);
  constexpr double bytesForRow = 5 * 2 * sizeof(double);
  return cycle_->kernels().costOfAByte() *
         (summary.cycleBytes + bytesForEntry * static_cast<double>(summary.levels.front().nonzeros) +
          bytesForRow * cycle_->comm().sum(1.0 * length(frame_.rowScale)));
}

}  // namespace Loxos::Details
