#include "driver/Krylov.hpp"

#include "driver/BelosRun.hpp"
#include "io/Assembly.hpp"
#include "support/Stage.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

/// Residuals with each column divided by the norm of its right-hand side.
class RelativeResiduals {
 public:
  RelativeResiduals(const Operator& A, const MultiVector& b)
      : A_(A), b_(b), norms_(normsOf(b)), residual_(b, Teuchos::Copy) {
    for (const double norm : norms_) {
      inverseNorms_.push_back(norm > 0 ? 1 / norm : 0.0);
    }
    residual_.scale(Teuchos::ArrayView<const double>(inverseNorms_));
  }

  /// At first that of x = 0.
  MultiVector& current() { return residual_; }

  void update(const MultiVector& x) {
    A_.apply(x, residual_);
    residual_.update(1, b_, -1);
    residual_.scale(Teuchos::ArrayView<const double>(inverseNorms_));
  }

  void toUsersUnits(MultiVector& correction) const {
    correction.scale(Teuchos::ArrayView<const double>(norms_));
  }

 private:
  const Operator& A_;
  const MultiVector& b_;
  std::vector<double> norms_;
  std::vector<double> inverseNorms_;
  MultiVector residual_;
};

}  // namespace

KrylovMethod chooseKrylovMethod(const std::string& name, const Summary& preconditioner,
                                bool prefersFlexibleCG) {
  if (name == "flexible-gmres" ||
      (!preconditioner.isLinear &&
       (name == "gmres" || (name.empty() && !preconditioner.isMatrixSymmetric)))) {
    return KrylovMethod::FlexibleGmres;
  }
  const bool suitsFlexibleCG = !preconditioner.isLinear || (prefersFlexibleCG && preconditioner.isSymmetric);
  if (name == "flexible-cg" || (name.empty() && suitsFlexibleCG)) {
    return KrylovMethod::FlexibleCG;
  }
  if (!preconditioner.isLinear) {
    throw Error(concat("Loxos: ", name,
                       " is not valid with the nonlinear AMLI cycle. Use flexible-cg or flexible-gmres."));
  }
  return name == "cg" || (name.empty() && preconditioner.isSymmetric) ? KrylovMethod::CG
                                                                      : KrylovMethod::Gmres;
}

std::string nameOf(KrylovMethod method) {
  return std::array{"CG", "flexible CG", "GMRES", "flexible GMRES"}.at(static_cast<std::size_t>(method));
}

KrylovResult solveWithBelos(const Teuchos::RCP<const Operator>& A, const Teuchos::RCP<const Operator>& M,
                            const MultiVector& b, MultiVector& x, const KrylovPlan& plan) {
  const Stage stage("solve");
  x.putScalar(0);
  RelativeResiduals residuals(*A, b);
  MultiVector& residual = residuals.current();
  KrylovResult result;
  if (!plan.initialGuess.is_null()) {
    // Zero solves a column whose right-hand side is zero, and no other guess has a relative residual there.
    x.assign(*plan.initialGuess);
    const std::vector<double> norms = normsOf(b);
    for (std::size_t c = 0; c < norms.size(); ++c) {
      x.getVectorNonConst(c)->scale(norms[c] > 0 ? 1 : 0);
    }
    residuals.update(x);
  }
  result.residual = largestOf(normsOf(residual));
  result.history = {result.residual};
  // The method's own residual can drift from the true one; go on from there for as long as that helps.
  for (double before = INFINITY; result.residual > plan.tolerance && result.residual < 0.5 * before &&
                                 result.iterations < plan.maxIterations;) {
    before = result.residual;
    KrylovPlan round = plan;
    round.tolerance = std::min(plan.tolerance / before, 0.25);
    round.maxIterations -= result.iterations;
    MultiVector next(x.getMap(), x.getNumVectors());
    const BelosOutcome run = runBelos(A, M, residual, next, round, before < 1e-3);
    result.iterations += run.iterations;
    result.history.insert(result.history.end(), run.history.begin() + (run.history.empty() ? 0 : 1),
                          run.history.end());
    residuals.toUsersUnits(next);
    next.update(1, x, 1);
    residuals.update(next);
    if (const double norm = largestOf(normsOf(residual)); norm < before) {
      result.residual = norm;
      x.assign(next);
    }
  }
  result.converged = result.residual <= plan.tolerance;
  return result;
}

SolveResult solveAndJudge(const Teuchos::RCP<const Operator>& A,
                          const Teuchos::RCP<const DefaultPreconditioner>& M, const MultiVector& b,
                          MultiVector& x, KrylovPlan plan) {
  const bool isCG = plan.method == KrylovMethod::CG || plan.method == KrylovMethod::FlexibleCG;
  KrylovOptions options{plan.tolerance, plan.maxIterations,
                        isCG ? KrylovOptions::Method::CG : KrylovOptions::Method::Gmres};
  KrylovResult first;
  if (plan.belos.numParams() > 0) {
    if (plan.method == KrylovMethod::CG && M->getSummary().isNegativeDefinite) {
      plan.belos.set("Assert Positive Definiteness", false);
    }
    first = solveWithBelos(A, M, b, x, plan);
    options.maxIterations = std::max(0, options.maxIterations - first.iterations);
    options.restart = plan.belos.get("Num Blocks", options.restart);
  } else if (plan.initialGuess.is_null()) {
    x.putScalar(0);
  } else {
    x.assign(*plan.initialGuess);
  }
  const Stage stage("solve");
  SolveResult result = M->solve(b, x, options);
  result.iterations += first.iterations;
  if (!first.history.empty()) {
    result.history.insert(result.history.begin(), first.history.begin(), first.history.end() - 1);
  }
  return result;
}

}  // namespace Loxos::Tools
