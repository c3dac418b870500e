#include "driver/Krylov.hpp"

#include <BelosStatusTest.hpp>

#include "Loxos_FlexibleCGSolMgr.hpp"
#include "io/Assembly.hpp"
#include "support/Stage.hpp"
#include "support/Text.hpp"

namespace Loxos::Details {
namespace {

using BelosProblem = Belos::LinearProblem<double, MultiVector, Operator>;
using BelosSolver = Belos::SolverManager<double, MultiVector, Operator>;
using BelosIteration = Belos::Iteration<double, MultiVector, Operator>;

double largestOf(const std::vector<double>& values) {
  double largest = 0;
  for (const double value : values) {
    largest = std::isnan(largest) || value <= largest ? largest : value;
  }
  return largest;
}

/// Belos's CG has no hook for its residuals, but hands each to the preconditioner.
class WatchedPreconditioner : public Operator {
 public:
  WatchedPreconditioner(const Teuchos::RCP<const Operator>& M, std::vector<double>& history)
      : M_(M), history_(history) {}

  Teuchos::RCP<const Map> getDomainMap() const override { return M_->getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return M_->getRangeMap(); }
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    history_.push_back(largestOf(normsOf(X)));
    M_->apply(X, Y, mode, alpha, beta);
  }

 private:
  Teuchos::RCP<const Operator> M_;
  std::vector<double>& history_;
};

/// Records GMRES's residual estimates, and never stops it.
class GmresWatcher : public Belos::StatusTest<double, MultiVector, Operator> {
 public:
  explicit GmresWatcher(std::vector<double>& history) : history_(history) {}

  Belos::StatusType checkStatus(BelosIteration* iteration) override {
    std::vector<double> norms(iteration->getBlockSize());
    iteration->getNativeResiduals(&norms);
    const std::size_t step = iteration->getNumIters();
    history_.resize(std::max(history_.size(), step + 1));
    history_[step] = std::max(history_[step], largestOf(norms));
    return Belos::Failed;
  }
  Belos::StatusType getStatus() const override { return Belos::Failed; }
  void reset() override {}
  void print(std::ostream& /*out*/, int /*indent*/) const override {}

 private:
  std::vector<double>& history_;
};

Teuchos::RCP<BelosSolver> createSolver(const KrylovPlan& plan, double tolerance, int maxIterations) {
  auto list = Teuchos::parameterList(plan.belos);
  list->set("Convergence Tolerance", tolerance).set("Maximum Iterations", maxIterations);
  if (plan.method == KrylovMethod::Gmres || plan.method == KrylovMethod::FlexibleGmres) {
    list->get("Num Blocks", 50);
    list->get("Maximum Restarts", maxIterations);
  }
  if (plan.method == KrylovMethod::FlexibleGmres) {
    list->set("Flexible Gmres", true);
  }
  const std::array names{"PSEUDOBLOCK CG", "FLEXIBLE CG", "PSEUDOBLOCK GMRES", "BLOCK GMRES"};
  registerFlexibleCG<double, MultiVector, Operator>();
  Belos::SolverFactory<double, MultiVector, Operator> factory;
  auto solver = factory.create(names.at(static_cast<std::size_t>(plan.method)), Teuchos::parameterList());
  std::vector<std::string> known;
  const auto valid = solver->getValidParameters();
  for (auto entry = valid->begin(); entry != valid->end(); ++entry) {
    known.push_back(valid->name(entry));
  }
  for (auto entry = plan.belos.begin(); entry != plan.belos.end(); ++entry) {
    if (const std::string& name = plan.belos.name(entry); !valid->isParameter(name)) {
      throw Error(concat("Loxos: ", nameOf(plan.method), " has no parameter \"", name, "\". Did you mean \"",
                         nearestName(name, known), "\"?"));
    }
  }
  try {
    solver->setParameters(list);
  } catch (const std::exception& error) {
    std::string gist = gistOf(error);
    std::replace(gist.begin(), gist.end(), '\n', ' ');
    throw Error(concat("Loxos: the sublist \"Belos\" is not valid: ", gist));
  }
  return solver;
}

/// One Belos solve for a correction to x. The columns of `residual` are scaled by the right-hand sides'
/// norms.
void correct(const Teuchos::RCP<const Operator>& A, const Teuchos::RCP<const Operator>& M,
             const MultiVector& residual, MultiVector& correction, double tolerance, const KrylovPlan& plan,
             KrylovResult& result) {
  std::vector<double> history;
  const bool isCG = plan.method == KrylovMethod::CG;
  const auto problem =
      Teuchos::rcp(new BelosProblem(A, Teuchos::rcpFromRef(correction), Teuchos::rcpFromRef(residual)));
  const WatchedPreconditioner watched(M, history);
  problem->setRightPrec(isCG && plan.recordsHistory ? Teuchos::rcpFromRef<const Operator>(watched) : M);
  problem->setProblem();
  const auto solver = createSolver(plan, tolerance, plan.maxIterations - result.iterations);
  solver->setProblem(problem);
  if (!isCG && plan.method != KrylovMethod::FlexibleCG) {
    solver->setDebugStatusTest(Teuchos::rcp(new GmresWatcher(history)));
  }
  try {
    solver->solve();
    result.iterations += solver->getNumIters();
  } catch (const Belos::BelosError& error) {
    result.breakdown = gistOf(error);
    result.iterations += std::max(static_cast<int>(history.size()) - 1, 0);
  }
  if (const auto* flexible =
          dynamic_cast<const FlexibleCGSolMgr<double, MultiVector, Operator>*>(solver.get())) {
    history.resize(flexible->getNumIters() + 1);
    for (const auto& column : flexible->getResidualHistories()) {
      for (std::size_t k = 0; k < column.size(); ++k) {
        history[k] = std::max(history[k], column[k] * result.residual);
      }
    }
  }
  result.history.insert(result.history.end(), history.begin() + (history.empty() ? 0 : 1), history.end());
}

}  // namespace

KrylovMethod chooseKrylovMethod(const std::string& name, const Summary& preconditioner,
                                bool prefersFlexibleCG) {
  if (name == "flexible-gmres") {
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
  const std::vector<double> scales = normsOf(b);
  std::vector<double> inverseScales;
  inverseScales.reserve(scales.size());
  for (const double scale : scales) {
    inverseScales.push_back(scale > 0 ? 1 / scale : 0.0);
  }
  x.putScalar(0);
  MultiVector residual(b, Teuchos::Copy);
  residual.scale(Teuchos::ArrayView<const double>(inverseScales));
  KrylovResult result;
  result.residual = largestOf(normsOf(residual));
  result.history = {result.residual};
  // The method's own residual can drift from the true one; go on from there for as long as that helps.
  for (double before = INFINITY; result.residual > plan.tolerance && result.residual < 0.5 * before &&
                                 result.iterations < plan.maxIterations && result.breakdown.empty();) {
    before = result.residual;
    MultiVector correction(x.getMap(), x.getNumVectors());
    correct(A, M, residual, correction, std::min(plan.tolerance / before, 0.25), plan, result);
    correction.scale(Teuchos::ArrayView<const double>(scales));
    x.update(1, correction, 1);
    A->apply(x, residual);
    residual.update(1, b, -1);
    residual.scale(Teuchos::ArrayView<const double>(inverseScales));
    result.residual = largestOf(normsOf(residual));
  }
  result.converged = result.residual <= plan.tolerance;
  return result;
}

}  // namespace Loxos::Details
