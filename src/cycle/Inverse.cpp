#include "cycle/Inverse.hpp"

#include <algorithm>
#include <cmath>

namespace Loxos::Details {

Inverse::Inverse(std::unique_ptr<Cycle> cycle, const UserFrame& frame)
    : cycle_(std::move(cycle)),
      scale_(frame.scale, cycle_->finest().order().memory),
      rowScale_(frame.rowScale, cycle_->finest().order().memory),
      sign_(frame.sign),
      keepsSymmetry_(frame.keepsSymmetry()),
      isNearlySymmetric_(frame.isNearlySymmetric),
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

void Inverse::projectOut(const NullSpace& nullSpace) {
  projection_.reset();
  if (nullSpace.dimension > 0) {
    projection_ = std::make_unique<NullSpaceProjection>(nullSpace, scale_.onHost, cycle_->finest().order());
  }
}

void Inverse::applyBetween(const RowWeights& scaleIn, const RowWeights& scaleOut, bool eliminates,
                           double alpha, Columns<const double> X, double beta, Columns<double> Y) {
  const SweepOrder& order = cycle_->finest().order();
  for (int first = 0, count = 0; first < X.count; first += count) {
    const int width = cycle_->takesBlocks() ? widthFor(X.count - first) : 1;
    count = std::min(width, X.count - first);
    cycle_->reserve(width);
    toSweepOrder(order, 1, scaleIn.in(X.memory), X.part(first, count), cycle_->rightHandSide(width));
    if (eliminates) {
      subtractProducts(before_, cycle_->rightHandSide(width));
    }
    run(width);
    if (eliminates) {
      subtractProducts(after_, cycle_->solution(width));
    }
    toRowOrder(order, alpha, scaleOut.in(Y.memory), cycle_->solution(width), beta, Y.part(first, count));
  }
}

bool Inverse::hasTranspose() const {
  return cycle_->isMatrixSymmetric() && cycle_->takesBlocks() && before_.empty() &&
         (keepsSymmetry_ || isNearlySymmetric_);
}

LinearSystem Inverse::systemWith(const Matrix& userMatrix) {
  LinearSystem system{userMatrix,
                      [this](Vectors r, Vectors z) { apply(1, r.readColumns(), 0, z.columns()); },
                      {},
                      keepsSymmetry_ && cycle_->suitsFlexibleCG(),
                      sign_};
  if (projection_ && projection_->knowsRange()) {
    system.projectOntoRange = [this](Vectors r) {
      const SweepOrder& order = cycle_->finest().order();
      for (int c = 0; c < r.width; ++c) {
        const Vectors b = cycle_->rightHandSide(1);
        toSweepOrder(order, 1, rowScale_.onHost.data(), r.readColumns().part(c, 1), b);
        subtractProducts(before_, b);
        projection_->subtractInconsistency(b, rowScale_.onHost, r.columns().part(c, 1));
      }
    };
  }
  return system;
}

LinearSystem Inverse::levelSystemWith(const ScaledMatrix& finest) {
  return {finest.A,
          [this](Vectors r, Vectors z) { applyBetween({}, {}, false, 1, r.readColumns(), 0, z.columns()); },
          {},
          finest.isSymmetric && cycle_->suitsFlexibleCG()};
}

void Inverse::subtractProducts(const std::vector<std::shared_ptr<Transfer>>& matrices, Vectors v) {
  for (const auto& M : matrices) {
    eliminated_.reserve(eliminatedSize_, v.width);
    combine(cycle_->finest().numPositions(), 1, v, 0, eliminated_(v.width));
    M->add(-1, eliminated_(v.width), v);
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

Array<double> Inverse::residualWeights() const {
  const Array<double>& scale = rowScale_.onHost;
  return tabulate<double>("Loxos::Inverse::weights", length(scale),
                          [&](int i) { return std::fabs(scale(i)); });
}

void Inverse::describe(Summary& summary) const {
  cycle_->describe(summary);
  summary.levels.front().cycle.reductions += projectionTraffic_.reductions;
  summary.isMatrixSymmetric = summary.isMatrixSymmetric && keepsSymmetry_;
  summary.isSymmetric = summary.isSymmetric && summary.isMatrixSymmetric;
  summary.isNegativeDefinite = sign_ < 0;
}

double Inverse::bytesPerIteration() const {
  Summary summary;
  cycle_->describe(summary);
  return summary.cycleBytes + 12 * static_cast<double>(summary.levels.front().nonzeros) +
         80 * cycle_->comm().sum(1.0 * length(rowScale_.onHost));
}

}  // namespace Loxos::Details
