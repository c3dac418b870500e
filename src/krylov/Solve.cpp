#include "krylov/Solve.hpp"

#include <cfloat>
#include <cmath>

#include "base/DeviceReduction.hpp"
#include "base/Stage.hpp"
#include "base/Text.hpp"
#include "krylov/Diagnosis.hpp"
#include "krylov/MeteredIterates.hpp"

namespace Loxos::Details {
namespace {

/// The user's monitor, which only some ranks may have.
class Monitor {
 public:
  Monitor(Communicator& comm, const KrylovOptions& options)
      : comm_(comm), options_(options), exists_(comm.any(options.monitor != nullptr)) {}

  /// Collective.
  void report(int iteration, double residual) {
    hasStopped_ =
        hasStopped_ || (exists_ && comm_.any(options_.monitor && options_.monitor(iteration, residual)));
  }
  bool hasStopped() const { return hasStopped_; }

 private:
  Communicator& comm_;
  const KrylovOptions& options_;
  bool exists_;
  bool hasStopped_ = false;
};

struct NonFiniteInRow {
  Columns<const double> vectors;

  KOKKOS_INLINE_FUNCTION double operator()(int i, int /*result*/ = 0) const {
    double count = 0;
    for (int c = 0; c < vectors.count; ++c) {
      count += std::isfinite(vectors(i, c)) ? 0 : 1;
    }
    return count;
  }
};

void requireValid(const PlacedMatrix& A, Columns<const double> B, Columns<double> X,
                  const KrylovOptions& options) {
  const auto holdsNonFinite = [&](const auto& vectors) {
    const NonFiniteInRow count{{vectors.data, vectors.stride, vectors.count, vectors.step}};
    return A.memory() == Memory::Host
               ? sumOver<double>("Loxos::Krylov::check", A.numRows(), count) > 0
               : *DeviceReduction(A.numRows(), 1).take("Loxos::Device::check", 1, count) > 0;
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

void mergeInto(SolveResult& all, const SolveResult& part) {
  all.converged = all.converged && part.converged;
  all.limitedByRounding = all.converged && (all.limitedByRounding || part.limitedByRounding);
  all.iterations = max(all.iterations, part.iterations);
  all.relativeResidual = max(all.relativeResidual, part.relativeResidual);
  all.scaledResidual = max(all.scaledResidual, part.scaledResidual);
  all.estimatedError = max(all.estimatedError, part.estimatedError);
  all.history.resize(max(all.history.size(), part.history.size()));
  std::transform(part.history.begin(), part.history.end(), all.history.begin(), all.history.begin(),
                 max<double>);
  all.failure = all.failure.empty() ? part.failure : all.failure;
}

/// For a solution whose largest entry would round to this.
SolveResult outOfRangeResult(double peak) {
  SolveResult result;
  result.relativeResidual = result.scaledResidual = result.estimatedError = 1;
  result.failure =
      concat("The solution is too ", peak > 1 ? "large" : "small",
             " for double precision, so the initial guess was left in its place. Choose other units "
             "for the matrix or the right-hand side.");
  return result;
}

/// Sets the figures and the verdict. Returns the column that has failed worst, if any has.
std::optional<std::size_t> summarize(const std::vector<ColumnOutcome>& columns, const Criterion& criterion,
                                     SolveResult& all) {
  std::optional<std::size_t> worst;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    const Accuracy& best = columns[c].best;
    all.relativeResidual = max(all.relativeResidual, best.residual);
    all.scaledResidual = max(all.scaledResidual, best.scaledResidual);
    all.estimatedError = max(all.estimatedError, best.wholeError() < 1 ? best.wholeError() : 1.0);
    all.limitedByRounding = all.limitedByRounding || !criterion.meetsTolerance(best);
    if (!criterion.isConverged(best) && (!worst || criterion.isBetter(columns[*worst].best, best, false))) {
      worst = c;
    }
  }
  all.converged = !worst;
  all.limitedByRounding = all.limitedByRounding && all.converged;
  return worst;
}

/// Iterates from x, and leaves the best iterate in it.
SolveResult iterate(const LinearSystem& system, const VectorSpace& space, const AccuracyMeter& meter,
                    const KrylovOptions& options, Monitor& monitor, const Conditioning& conditioning,
                    const VectorSpace::Vector& x) {
  using Method = KrylovOptions::Method;
  const bool usesCG = options.method == Method::Automatic ? system.allowsCG : options.method == Method::CG;
  const Criterion criterion(system, options.tolerance);
  SolveResult result;
  const auto observer = [&](int iteration, const ByColumn& residuals, const ColumnFlags& /*isActive*/) {
    result.iterations = iteration;
    result.history.push_back(*std::max_element(residuals.begin(), residuals.begin() + space.width()));
    monitor.report(iteration, result.history.back());
    return monitor.hasStopped();
  };
  MeteredIterates iterates(system, space, meter, usesCG, x);
  const std::vector<ColumnOutcome> columns =
      refine(iterates, {criterion, options.maxIterations, observer,
                        usesCG ? std::nullopt : std::optional(options.restart), usesCG && system.allowsCG,
                        conditioning});
  if (const auto worst = summarize(columns, criterion, result)) {
    using End = FailedSolve::End;
    const ColumnOutcome& column = columns[*worst];
    const End end =
        column.hasStagnated ? End::Stagnation : (monitor.hasStopped() ? End::Monitor : End::IterationLimit);
    FailedSolve failure{column.best, end, column.breakdown, usesCG, options.maxIterations};
    failure.best.rounding = meter.roundingOf(x, space.create())[*worst];
    result.failure = causeOf(failure, criterion, system);
  }
  return result;
}

/// A power of two brings r . M r near 1e100, whatever the units, which leaves room for rows with a penalty.
/// This gives the root of that power for each vector, since the power itself may be beyond the range of
/// double.
ByColumn rootsOfUnits(const VectorSpace& space, const double* diagonal, const VectorSpace::Vector& b) {
  constexpr int exponentOfUnit = 166;
  const ByColumn plain = space.largest(b);
  const ColumnValues peaks(plain);
  const Columns<const double> given = space.read(b);
  const auto normalized = space.create();
  space.fill(
      normalized, KOKKOS_LAMBDA(int i, int c) {
        return peaks[c] > 0 ? given(i, c) / peaks[c] / std::sqrt(std::fabs(diagonal[i])) : 0.0;
      });
  const ByColumn scaled = space.largest(normalized);
  ByColumn roots{};
  for (int c = 0; c < space.width(); ++c) {
    if (plain[c] > 0) {
      roots[c] = std::ldexp(1.0, (exponentOfUnit - std::ilogb(plain[c]) - std::ilogb(scaled[c])) / 2);
    }
  }
  return roots;
}

SolveResult solveBlock(const LinearSystem& system, const PlacedArray<double>& diagonalOfA,
                       const Conditioning& conditioning, Columns<const double> B, Columns<double> X,
                       const KrylovOptions& options, Monitor& monitor) {
  const VectorSpace space(system.A, widthFor(B.count));
  const double* diagonal = diagonalOfA.data();
  const auto b = space.create();
  space.fill(
      b, KOKKOS_LAMBDA(int i, int c) { return c < B.count ? B(i, c) : 0.0; });
  const ColumnValues root(rootsOfUnits(space, diagonal, b));
  space.fill(
      b, KOKKOS_LAMBDA(int i, int c) { return c < B.count ? B(i, c) * root[c] * root[c] : 0.0; });
  // A guess that leaves the range of double in these units is far worse than none.
  const double largestGuess = std::sqrt(DBL_EPSILON * DBL_MAX);
  const auto x = space.create();
  space.fill(
      x, KOKKOS_LAMBDA(int i, int c) {
        const double guess = c < X.count ? X(i, c) * root[c] * root[c] : 0.0;
        return std::fabs(guess) * std::sqrt(std::fabs(diagonal[i])) < largestGuess ? guess : 0.0;
      });
  const AccuracyMeter meter(system, space, diagonalOfA, b, options.tolerance);
  SolveResult result = iterate(system, space, meter, options, monitor, conditioning, x);
  const ByColumn peaks = space.largest(x);
  const Columns<const double> solution = space.read(x);
  for (int c = 0; c < X.count; ++c) {
    const double peak = root[c] > 0 ? peaks[c] / root[c] / root[c] : 0.0;
    if (peaks[c] > 0 && !std::isnormal(peak)) {
      mergeInto(result, outOfRangeResult(peak));
      continue;
    }
    fillColumns(
        space.numRows(), X.part(c, 1),
        KOKKOS_LAMBDA(int i, int) { return root[c] > 0 ? solution(i, c) / root[c] / root[c] : 0.0; });
  }
  return result;
}

}  // namespace

SolveResult solve(const LinearSystem& system, const Conditioning& conditioning, Columns<const double> B,
                  Columns<double> X, const KrylovOptions& options) {
  const Stage stage("Krylov method");
  requireValid(system.A, B, X, options);
  const PlacedArray<double> diagonal = system.A.diagonal();
  Monitor monitor(system.A.comm(), options);
  SolveResult all;
  all.converged = true;
  for (int first = 0, count = 0; first < B.count; first += count) {
    count = min(widthFor(B.count - first), B.count - first);
    mergeInto(all, solveBlock(system, diagonal, conditioning, B.part(first, count), X.part(first, count),
                              options, monitor));
  }
  return all;
}

}  // namespace Loxos::Details
