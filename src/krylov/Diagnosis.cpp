#include "krylov/Diagnosis.hpp"

#include <cfloat>
#include <iomanip>

#include "base/Text.hpp"

namespace Loxos::Details {
namespace {

constexpr const char* manual = "\"When convergence is poor\" in docs/inputs.md.";

std::string causeOfStagnation(const FailedSolve& failure, const Criterion& criterion,
                              const LinearSystem& system) {
  if (criterion.isAtRoundingLevel(failure.best)) {
    // An error this small shows that the tolerance is at fault, and not the matrix.
    const double reachable = 2 * failure.best.wholeError() * failure.best.wholeError();
    return "Rounding allows no smaller error for this matrix and right-hand side" +
           (reachable < DBL_EPSILON
                ? concat(". Ask for a tolerance of ", std::setprecision(1), reachable, " or more.")
                : ": the matrix is too ill-conditioned for double precision. If it is singular, pass its "
                  "null vectors.");
  }
  if (system.roundingOfNullVectors > 0 && !system.rangeProjection) {
    return "The matrix is singular and the residual has stopped falling, so the right-hand side is probably "
           "not in its range. Make b orthogonal to the null vectors of the transpose.";
  }
  switch (failure.state) {
    case KrylovMethod::State::IndefiniteMatrix:
      return "CG met a direction with p^T A p <= 0, so the matrix is not definite. If it is singular, pass "
             "its null vectors, and make b orthogonal to them.";
    case KrylovMethod::State::IndefinitePreconditioner:
      return "CG met a residual with r^T M r < 0, so the preconditioner is not definite. Use GMRES.";
    case KrylovMethod::State::NotFinite:
      return "The iteration overflowed.";
    default:
      return concat(failure.usedCG ? "CG" : "Restarted GMRES",
                    " has stopped gaining, well above the level of rounding. See ", manual);
  }
}

}  // namespace

std::string causeOf(const FailedSolve& failure, const Criterion& criterion, const LinearSystem& system) {
  const Accuracy& best = failure.best;
  if (criterion.isInconsistent(best)) {
    return "The matrix is singular, and the right-hand side is not in its range to within the tolerance. "
           "Make b orthogonal to the null vectors; for a Neumann problem, subtract its mean.";
  }
  const std::string hiddenError =
      criterion.meetsTolerance(best) || criterion.isAtRoundingLevel(best)
          ? concat("The residual is small, but the estimated error is ", std::setprecision(1),
                   min(best.wholeError(), 1.0), ", so the solution cannot be trusted to the tolerance. ")
          : "";
  switch (failure.end) {
    case FailedSolve::End::Monitor:
      return hiddenError + "The monitor stopped it.";
    case FailedSolve::End::IterationLimit:
      return concat(hiddenError, "It reached the limit of ", failure.mostIterations,
                    " iterations with no sign of a breakdown, so either that limit is low or the "
                    "preconditioner is weak for this matrix. Allow more iterations, or see ",
                    manual);
    default:
      return hiddenError + causeOfStagnation(failure, criterion, system);
  }
}

}  // namespace Loxos::Details
