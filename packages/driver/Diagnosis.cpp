#include "driver/Diagnosis.hpp"

#include <iomanip>
#include <limits>

#include "io/Assembly.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

/// Whether, in the worst column, |b - A x| is about what rounding x to double precision causes.
bool isAtRoundingLevel(const CrsMatrix& A, const MultiVector& b, const MultiVector& x, double tolerance,
                       const Vector& diagonal) {
  constexpr double margin = 100;
  MultiVector residual(b, Teuchos::Copy);
  A.apply(x, residual, Teuchos::NO_TRANS, -1, 1);
  MultiVector size(b.getMap(), b.getNumVectors());
  size.elementWiseMultiply(margin * std::numeric_limits<double>::epsilon(), diagonal, x, 0);
  const std::vector<double> residuals = normsOf(residual);
  const std::vector<double> floors = normsOf(size);
  const std::vector<double> norms = normsOf(b);
  for (std::size_t c = 0; c < residuals.size(); ++c) {
    // Near the size of b, rounding shows an iterate that has run away, and not an accurate one.
    if (residuals[c] > tolerance * norms[c] && !(residuals[c] <= std::min(floors[c], 1e-3 * norms[c]))) {
      return false;
    }
  }
  return true;
}

}  // namespace

std::string causeOfFailure(const SolveRecord& record, const CrsMatrix& A, const MultiVector& b,
                           const MultiVector& x) {
  const KrylovResult& result = record.result;
  const bool hitLimit = result.ending == Ending::IterationLimit;
  const bool onlyScaledFails = result.residual <= record.plan.tolerance;
  const bool isSingular = record.summary.nullVectors > 0;
  if (!(onlyScaledFails && hitLimit) &&
      isAtRoundingLevel(A, b, x, record.plan.tolerance, *record.plan.diagonal)) {
    return concat(
        "Rounding allows no smaller residual for this matrix and right-hand side. Ask for a tolerance of ",
        std::setprecision(1), 2 * std::max(result.residual, result.scaledResidual), " or more.");
  }
  if (hitLimit) {
    return concat(
        "It reached the limit of ", record.plan.maxIterations,
        " iterations with no sign of a breakdown, so either that limit is low or the preconditioner is weak "
        "for this matrix. Raise --max-iterations, or see \"When convergence is poor\" in docs/inputs.md.",
        isSingular ? " The matrix is also singular, so b must be orthogonal to its null vectors." : "");
  }
  if (isSingular) {
    return "The matrix is singular, and the right-hand side is not in its range to within the tolerance. "
           "Make b orthogonal to the null vectors; for a Neumann problem, subtract its mean.";
  }
  if (result.ending == Ending::BrokeDown) {
    return concat(
        "The iteration broke down, as it does on an indefinite matrix, or on a singular one with an "
        "inconsistent right-hand side. Belos says: ",
        result.breakdown);
  }
  if (record.plan.method == KrylovMethod::Gmres || record.plan.method == KrylovMethod::FlexibleGmres) {
    return "Restarted GMRES has stalled. Raise \"Num Blocks\" in the sublist \"Belos\", or strengthen the "
           "preconditioner.";
  }
  return "The residual stopped falling and then grew, as it does on a singular matrix with an inconsistent "
         "right-hand side. If you know the null vectors, pass them with --near-null-space.";
}

}  // namespace Loxos::Tools
