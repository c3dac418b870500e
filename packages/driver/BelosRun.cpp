#include "driver/BelosRun.hpp"

#include <BelosStatusTest.hpp>
#include <optional>

#ifdef __clang__
#include <BelosBlockCGSolMgr.hpp>
#include <BelosBlockGmresSolMgr.hpp>
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>
#endif

#include "Loxos_FlexibleCGSolMgr.hpp"
#include "io/Assembly.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

using BelosProblem = Belos::LinearProblem<double, MultiVector, Operator>;
using BelosSolver = Belos::SolverManager<double, MultiVector, Operator>;
using BelosIteration = Belos::Iteration<double, MultiVector, Operator>;

/// Belos offers no other way to stop a solver.
struct CutShort {};

/// Belos's CG has no hook for its residuals, but hands each to the preconditioner once x is up to date.
class WatchedPreconditioner : public Operator {
 public:
  WatchedPreconditioner(const Teuchos::RCP<const Operator>& M, MultiVector& x, std::vector<double>& history)
      : M_(M), x_(x), history_(history) {}

  Teuchos::RCP<const Map> getDomainMap() const override { return M_->getDomainMap(); }
  Teuchos::RCP<const Map> getRangeMap() const override { return M_->getRangeMap(); }
  void apply(const MultiVector& X, MultiVector& Y, Teuchos::ETransp mode, double alpha,
             double beta) const override {
    const double norm = history_.emplace_back(largestOf(normsOf(X)));
    if (norm < bestNorm_) {
      bestNorm_ = norm;
      best_ = best_.is_null() ? Teuchos::rcp(new MultiVector(x_.getMap(), x_.getNumVectors(), false)) : best_;
      best_->assign(x_);
    }
    // On a hard problem the residual rises at first, by up to the root of the condition number. Once it has
    // fallen well, it does not rise that much again unless the method has failed.
    constexpr double clearChange = 1e3;
    constexpr double greatestRise = 1e8;
    const bool hasFallen = clearChange * bestNorm_ < history_.front();
    if (!(norm <= (hasFallen ? clearChange : greatestRise) * bestNorm_)) {
      throw CutShort();
    }
    M_->apply(X, Y, mode, alpha, beta);
  }

  void restoreBest() const {
    if (!best_.is_null()) {
      x_.assign(*best_);
    }
  }

 private:
  Teuchos::RCP<const Operator> M_;
  MultiVector& x_;
  std::vector<double>& history_;
  mutable double bestNorm_ = INFINITY;
  mutable Teuchos::RCP<MultiVector> best_;
};

/// Records GMRES's residual estimates. Once two whole restarts have gained next to nothing, later ones will
/// not.
class GmresWatcher : public Belos::StatusTest<double, MultiVector, Operator> {
 public:
  GmresWatcher(std::vector<double>& history, int restartLength)
      : history_(history), patience_(2 * static_cast<std::size_t>(restartLength)) {}

  Belos::StatusType checkStatus(BelosIteration* iteration) override {
    std::vector<double> norms(iteration->getBlockSize());
    iteration->getNativeResiduals(&norms);
    const std::size_t step = iteration->getNumIters();
    const bool isNew = step >= history_.size();
    history_.resize(std::max(history_.size(), step + 1));
    history_[step] = std::max(history_[step], largestOf(norms));
    if (isNew && step > patience_ && history_[step] > 0.999 * history_[step - patience_]) {
      throw CutShort();
    }
    return Belos::Failed;
  }
  Belos::StatusType getStatus() const override { return Belos::Failed; }
  void reset() override {}
  void print(std::ostream& /*out*/, int /*indent*/) const override {}

 private:
  std::vector<double>& history_;
  std::size_t patience_;
};

template <class Solver>
void registerSolver(const char* name) {
  Belos::Impl::registerSolverSubclassForTypes<Solver, double, MultiVector, Operator>(name);
}

Teuchos::RCP<BelosSolver> createSolver(const KrylovPlan& plan) {
  auto list = Teuchos::parameterList(plan.belos);
  list->set("Convergence Tolerance", plan.tolerance).set("Maximum Iterations", plan.maxIterations);
  if (plan.method == KrylovMethod::Gmres || plan.method == KrylovMethod::FlexibleGmres) {
    list->get("Num Blocks", 50);
    list->get("Maximum Restarts", plan.maxIterations);
  }
  if (plan.method == KrylovMethod::FlexibleGmres) {
    list->set("Flexible Gmres", true);
  }
  const std::array names{"PSEUDOBLOCK CG", "FLEXIBLE CG", "PSEUDOBLOCK GMRES", "BLOCK GMRES"};
  registerBelosSolvers();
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
    throw Error(concat("Loxos: the sublist \"Belos\" is not valid: ", lastParagraphOf(error)));
  }
  return solver;
}

std::vector<double> historyOf(const FlexibleCGSolMgr<double, MultiVector, Operator>& solver,
                              const MultiVector& b) {
  const std::vector<double> initial = normsOf(b);
  std::vector<double> history(solver.getNumIters() + 1);
  for (std::size_t c = 0; c < initial.size(); ++c) {
    const std::vector<double>& column = solver.getResidualHistories()[c];
    for (std::size_t k = 0; k < column.size() && column[0] > 0; ++k) {
      history[k] = std::max(history[k], column[k] / column[0] * initial[c]);
    }
  }
  return history;
}

}  // namespace

void registerBelosSolvers() {
  registerFlexibleCG<double, MultiVector, Operator>();
#ifdef __clang__
  // Clang and GCC give Belos's registry different symbols, so it is empty here if GCC compiled Trilinos.
  registerSolver<Belos::BlockCGSolMgr<double, MultiVector, Operator>>("BLOCK CG");
  registerSolver<Belos::BlockGmresSolMgr<double, MultiVector, Operator>>("BLOCK GMRES");
  registerSolver<Belos::PseudoBlockCGSolMgr<double, MultiVector, Operator>>("PSEUDOBLOCK CG");
  registerSolver<Belos::PseudoBlockGmresSolMgr<double, MultiVector, Operator>>("PSEUDOBLOCK GMRES");
#endif
}

double largestOf(const std::vector<double>& values) {
  double largest = 0;
  for (const double value : values) {
    largest = std::isnan(largest) || value <= largest ? largest : value;
  }
  return largest;
}

BelosOutcome runBelos(const Teuchos::RCP<const Operator>& A, const Teuchos::RCP<const Operator>& M,
                      const MultiVector& b, MultiVector& x, const KrylovPlan& plan) {
  BelosOutcome outcome;
  const bool isCG = plan.method == KrylovMethod::CG;
  const auto problem = Teuchos::rcp(new BelosProblem(A, Teuchos::rcpFromRef(x), Teuchos::rcpFromRef(b)));
  const WatchedPreconditioner watched(M, x, outcome.history);
  problem->setRightPrec(isCG && plan.isWatched ? Teuchos::rcpFromRef<const Operator>(watched) : M);
  problem->setProblem();
  const auto solver = createSolver(plan);
  solver->setProblem(problem);
  if (!isCG && plan.method != KrylovMethod::FlexibleCG) {
    solver->setDebugStatusTest(Teuchos::rcp(
        new GmresWatcher(outcome.history, solver->getCurrentParameters()->get<int>("Num Blocks"))));
  }
  bool hasConverged = false;
  std::optional<int> iterations;
  try {
    hasConverged = solver->solve() == Belos::Converged;
    iterations = solver->getNumIters();
  } catch (const Belos::BelosError&) {
    hasConverged = false;
  } catch (const CutShort&) {
    hasConverged = false;
  }
  if (!hasConverged) {
    watched.restoreBest();
  }
  if (const auto* flexible =
          dynamic_cast<const FlexibleCGSolMgr<double, MultiVector, Operator>*>(solver.get())) {
    outcome.history = historyOf(*flexible, b);
  }
  outcome.iterations = iterations.value_or(std::max(static_cast<int>(outcome.history.size()) - 1, 0));
  return outcome;
}

}  // namespace Loxos::Tools
