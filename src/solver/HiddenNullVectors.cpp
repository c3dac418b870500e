#include "solver/HiddenNullVectors.hpp"

#include <cmath>

#include "base/Entrywise.hpp"
#include "setup/nullspace/FloatingParts.hpp"
#include "setup/nullspace/Settings.hpp"

namespace Loxos::Details {
namespace {

Array<double> plusMultiple(const Array<double>& x, double factor, const Array<double>& y) {
  return tabulate<double>("Loxos::NullSpace::add", length(x), [&](int i) { return x(i) + factor * y(i); });
}

Array<double> productOf(const Matrix& A, const Array<double>& x) {
  const auto all = A.columns.withGhosts(x);
  return tabulate<double>("Loxos::NullSpace::multiply", A.numRows(), [&](int i) {
    const RowView row = A.rows.row(i);
    double sum = 0;
    for (int k = 0; k < row.size; ++k) {
      sum += row.values[k] * all(row.columns[k]);
    }
    return sum;
  });
}

/// CG on A x = 0 removes all of x but a null vector. It needs A in double precision.
Array<double> nullPartOf(Array<double> x, const Matrix& A, Inverse& inverse) {
  const Cycle& cycle = inverse.cycle();
  const auto inner = [&](const Array<double>& u, const Array<double>& v) {
    return dot(A.rowPartition, u, v);
  };
  const double goal = std::pow(NullSpaceTuning::polishedResidual, 2) * inner(x, x);
  auto r = times(-1, productOf(A, x));
  auto p = zeros<double>("Loxos::NullSpace::direction", x.size());
  const auto z = copyOf(p);
  double slope = 1;
  for (int step = 0; step < NullSpaceTuning::mostPolishingSteps && inner(r, r) > goal; ++step) {
    toSweepOrder(cycle.finest().order(), 1, nullptr, {r.data(), 0, 1}, cycle.rightHandSide(1));
    inverse.run(1);
    toRowOrder(cycle.finest().order(), 1, nullptr, cycle.solution(1), 0, {z.data(), 0, 1});
    const double before = std::exchange(slope, inner(r, z));
    p = plusMultiple(z, slope / before, p);
    const auto Ap = productOf(A, p);
    const double length = slope / inner(p, Ap);
    if (!(length > 0 && std::isfinite(length))) {
      break;
    }
    x = plusMultiple(x, length, p);
    r = plusMultiple(r, -length, Ap);
    // Rounding leaves a trace of the null vector in r, which the cycle would amplify. By then x resembles it.
    if (const double size = inner(x, x); inner(r, r) < NullSpaceTuning::nullResidual * size) {
      r = plusMultiple(r, -inner(x, r) / size, x);
    }
  }
  return x;
}

bool showsNullVector(const RateTest& test) {
  return test.leastEigenvalue < NullSpaceTuning::vanishingEigenvalue;
}

}  // namespace

void projectOutHiddenNullVectors(Outcome& outcome, RateTest& test, const Job& job, bool hasRoughAnchor) {
  if (!outcome.isSymmetric()) {
    return;
  }
  const bool isExact = outcome.factorization && outcome.kept.levels.size() == 1;
  const auto startFor = [&](int trial) -> std::optional<Array<double>> {
    const LevelOutline& finest = outcome.kept.levels.front();
    if (isExact) {
      const bool hasNullPivots = outcome.factorization->leastEnergy() == 0;
      return hasNullPivots ? std::optional(solvableRandomVector(finest, job.problem.userIds, trial))
                           : std::nullopt;
    }
    if (showsNullVector(test)) {
      return test.slowError;
    }
    if (!hasRoughAnchor || outcome.kept.nullSpace.dimension > 0 || outcome.kept.levels.size() == 1) {
      return std::nullopt;
    }
    // The usual right-hand side is orthogonal to the anchor, and so hides a null vector that resembles it.
    const auto anchor = tabulate<double>("Loxos::NullSpace::anchor", finest.partition.numOwned(),
                                         [&](int i) { return finest.nearNull(i); });
    const RateTest probe = testCycle(*outcome.inverse, anchor, {2, 0, true});
    return showsNullVector(probe) ? std::optional(probe.slowError) : std::nullopt;
  };
  std::optional<ScaledMatrix> finest;
  std::vector<Array<double>> known = job.problem.userVectors;
  for (int trial = 1; trial <= NullSpaceTuning::mostHiddenVectors; ++trial) {
    const auto start = startFor(trial);
    if (!start) {
      return;
    }
    finest = finest ? *finest : job.admitMatrix().finest;
    known.push_back(quotient(nullPartOf(*start, finest->A, *outcome.inverse), reciprocal(finest->scale)));
    const NullSpace found = findNullSpace(*finest, known);
    if (found.dimension <= outcome.kept.nullSpace.dimension) {
      return;
    }
    outcome.inverse->projectOut(outcome.kept.nullSpace = found);
    test = isExact ? test : testOutcome(outcome, job, Look::UntilClear, trial);
  }
}

}  // namespace Loxos::Details
