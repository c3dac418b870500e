#include "trilinos/PenaltyRows.hpp"

namespace Loxos::Details {
namespace {

using Vector = ColumnSpace::Vector;

/// A Jacobi step that cuts a residual so many times shows that a few large rows make up its norm.
constexpr double leastGain = 100;

/// Takes Jacobi steps on x and its residual r for as long as each gains `leastGain`, since what rounding
/// leaves in penalty rows is still large. Returns whether it took any.
bool takeJacobiSteps(const ColumnSpace& space, const Vector& r, const Vector& x) {
  const Vector step = space.create();
  for (bool hasStepped = false;; hasStepped = true) {
    space.algebra().divideByDiagonal(r, step);
    const Vector left = space.residualOf(r, step);
    // The squares of the 2-norm could overflow.
    const ByColumn before = space.norm(r, ColumnSpace::Norm::One);
    const ByColumn after = space.norm(left, ColumnSpace::Norm::One);
    ColumnFlags gains{};
    for (int c = 0; c < space.width(); ++c) {
      gains[c] = leastGain * after[c] < before[c];
    }
    if (gains == ColumnFlags{}) {
      return hasStepped;
    }
    space.combine(oneWhere(gains, true), left, oneWhere(gains, false), r);
    space.combine(oneWhere(gains, true), step, allColumns(1), x);
  }
}

}  // namespace

bool mayHavePenaltyRows(ColumnAlgebra& algebra) {
  return algebra.spreadOfDiagonal() > leastGain;
}

Vector liftPenaltyRows(const ColumnSpace& space, const Vector& b, const Vector& x) {
  constexpr int mostRounds = 4;  // each gains all digits of the type
  Vector shift = space.zero();
  takeJacobiSteps(space, b, shift);
  space.combine(allColumns(-1), shift, allColumns(1), x);
  // The guess must meet those rows too, or else the first residual would be as misleading.
  for (int round = 0; round < mostRounds && takeJacobiSteps(space, space.residualOf(b, x), x);) {
    ++round;
  }
  return shift;
}

}  // namespace Loxos::Details
