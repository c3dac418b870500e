#include "krylov/Solve.hpp"

#include <cmath>

#include "base/Stage.hpp"
#include "base/Text.hpp"
#include "krylov/Refinement.hpp"

namespace Loxos::Details {
namespace {

void requireValid(const Matrix& A, Columns<const double> B, Columns<double> X, const KrylovOptions& options) {
  const auto holdsNonFinite = [&](const auto& vectors) {
    return findFirst("Loxos::Krylov::check", A.numRows(), [&](int i) {
             bool isBad = false;
             for (int c = 0; c < vectors.count; ++c) {
               isBad = isBad || !std::isfinite(vectors(i, c));
             }
             return isBad;
           }) >= 0;
  };
  std::string fault;
  if (!(options.tolerance > 0 && options.tolerance < 1)) {
    fault = concat("Loxos: the tolerance is ", options.tolerance, ", but must lie between 0 and 1.");
  } else if (options.maxIterations < 0 || options.restart < 1) {
    fault = "Loxos: the most iterations must not be negative, and the restart length must be positive.";
  } else if (holdsNonFinite(B)) {
    fault = "Loxos: the right-hand side holds NaN or Inf.";
  } else if (holdsNonFinite(X)) {
    fault = "Loxos: the initial guess holds NaN or Inf. Set the solution to zero if you have no guess.";
  }
  A.comm().raiseIfAny(fault);
  if (A.comm().firstDisagreement({options.tolerance, 1.0 * options.maxIterations, 1.0 * options.restart,
                                  static_cast<double>(options.method), 1.0 * B.count})) {
    throw Error("Loxos: the options of a solve and the number of vectors must be the same on all ranks.");
  }
}

SolveResult solveBlock(const LinearSystem& system, const Array<double>& diagonal, double leastEigenvalue,
                       Columns<const double> B, Columns<double> X, const KrylovOptions& options,
                       Monitor& monitor) {
  const VectorSpace space(system.A, widthFor(B.count));
  // A power of two brings r . M r near 1e100, whatever the units, which leaves room for rows with a penalty.
  constexpr int exponentOfUnit = 166;
  const auto b = space.tabulate([&](int i, int c) { return c < B.count ? B(i, c) : 0.0; });
  const ByColumn plain = space.largest(b);
  const auto normalized = [&](int i, int c) {
    return plain[c] > 0 ? B(i, c) / plain[c] / std::sqrt(std::fabs(diagonal(i))) : 0.0;
  };
  const ByColumn scaled = space.largest(space.tabulate(normalized));
  ByColumn root{};  // of each power, since the power itself may be beyond the range of double
  for (int c = 0; c < B.count; ++c) {
    if (plain[c] > 0) {
      root[c] = std::ldexp(1.0, (exponentOfUnit - std::ilogb(plain[c]) - std::ilogb(scaled[c])) / 2);
    }
  }
  const auto x = space.tabulate([&](int i, int c) {
    b(startOf(i, space.width()) + c) = b(startOf(i, space.width()) + c) * root[c] * root[c];
    return c < X.count ? X(i, c) * root[c] * root[c] : 0.0;
  });
  const AccuracyMeter meter(system, space, diagonal, b);
  SolveResult result = refine(system, space, meter, options, monitor, leastEigenvalue, x);
  forEach("Loxos::Krylov::solution", space.numRows(), [&](int i) {
    for (int c = 0; c < X.count; ++c) {
      X(i, c) = root[c] > 0 ? x(startOf(i, space.width()) + c) / root[c] / root[c] : 0.0;
    }
  });
  return result;
}

void mergeInto(SolveResult& all, const SolveResult& part) {
  all.converged = all.converged && part.converged;
  all.iterations = larger(all.iterations, part.iterations);
  all.relativeResidual = larger(all.relativeResidual, part.relativeResidual);
  all.scaledResidual = larger(all.scaledResidual, part.scaledResidual);
  all.estimatedError = larger(all.estimatedError, part.estimatedError);
  all.history.resize(larger(all.history.size(), part.history.size()));
  std::transform(part.history.begin(), part.history.end(), all.history.begin(), all.history.begin(),
                 larger<double>);
  all.failure = all.failure.empty() ? part.failure : all.failure;
}

}  // namespace

SolveResult solve(const LinearSystem& system, double leastEigenvalue, Columns<const double> B,
                  Columns<double> X, const KrylovOptions& options) {
  const Stage stage("Krylov method");
  requireValid(system.A, B, X, options);
  const Array<double> diagonal = diagonalOf(system.A.rows);
  Monitor monitor(system.A.comm(), options);
  SolveResult all;
  all.converged = true;
  for (int first = 0, count = 0; first < B.count; first += count) {
    count = smaller(widthFor(B.count - first), B.count - first);
    mergeInto(all, solveBlock(system, diagonal, leastEigenvalue, B.part(first, count), X.part(first, count),
                              options, monitor));
  }
  return all;
}

}  // namespace Loxos::Details
