#include "driver/Krylov.hpp"

#include "driver/BelosRun.hpp"
#include "io/Assembly.hpp"
#include "support/Stage.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

/// b - A x, with each column times its factor.
MultiVector scaledResidual(const Operator& A, const MultiVector& b, const MultiVector& x,
                           const std::vector<double>& factors) {
  MultiVector residual(b, Teuchos::Copy);
  A.apply(x, residual, Teuchos::NO_TRANS, -1, 1);
  residual.scale(Teuchos::ArrayView<const double>(factors));
  return residual;
}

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
  const std::vector<double> norms = normsOf(b);
  std::vector<double> inverseNorms(norms.size());
  for (std::size_t c = 0; c < norms.size(); ++c) {
    inverseNorms[c] = norms[c] > 0 ? 1 / norms[c] : 0.0;
    // Zero solves a column whose right-hand side is zero, and no other guess has a relative residual there.
    if (norms[c] > 0 && !plan.initialGuess.is_null()) {
      x.getVectorNonConst(c)->assign(*plan.initialGuess->getVector(c));
    } else {
      x.getVectorNonConst(c)->putScalar(0);
    }
  }
  const MultiVector residual = scaledResidual(*A, b, x, inverseNorms);
  KrylovResult result;
  result.residual = largestOf(normsOf(residual));
  result.history = {result.residual};
  if (result.residual > plan.tolerance) {
    KrylovPlan fromGuess = plan;
    fromGuess.tolerance /= result.residual;
    MultiVector next(x.getMap(), x.getNumVectors());
    const BelosOutcome run = runBelos(A, M, residual, next, fromGuess);
    result.iterations = run.iterations;
    result.history = run.history.empty() ? result.history : run.history;
    next.scale(Teuchos::ArrayView<const double>(norms));
    next.update(1, x, 1);
    if (const double norm = largestOf(normsOf(scaledResidual(*A, b, next, inverseNorms)));
        norm < result.residual) {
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
