#pragma once

#include <BelosCustomSolverFactory.hpp>
#include <BelosOutputManager.hpp>
#include <BelosSolverFactory.hpp>
#include <BelosSolverFactory_Tpetra.hpp>
#include <BelosSolverManager.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Teuchos_StandardParameterEntryValidators.hpp>
#include <algorithm>
#include <cctype>
#include <iostream>
#include <numeric>

#include "Loxos_Error.hpp"
#include "solve/Loxos_Details_FlexibleCG.hpp"

namespace Loxos {

/// Flexible conjugate gradients: for a real symmetric definite matrix and a preconditioner that may be
/// nonlinear. With a fixed one it is CG. It reports convergence only on the true residual.
/// Up to eight right-hand sides at a time share each application of the matrix and the preconditioner.
template <class Scalar, class MV, class OP>
class FlexibleCGSolMgr : public Belos::SolverManager<Scalar, MV, OP> {
  using Problem = Belos::LinearProblem<Scalar, MV, OP>;
  using Traits = Belos::MultiVecTraits<Scalar, MV>;
  using Iteration = Details::FlexibleCG<Scalar, MV, OP>;
  using Histories = std::vector<std::vector<Scalar>>;

 public:
  FlexibleCGSolMgr() = default;
  FlexibleCGSolMgr(const Teuchos::RCP<Problem>& problem,
                   const Teuchos::RCP<Teuchos::ParameterList>& parameters)
      : problem_(problem) {
    FlexibleCGSolMgr::setParameters(parameters);
  }

  Teuchos::RCP<Belos::SolverManager<Scalar, MV, OP>> clone() const override {
    return Teuchos::rcp(new FlexibleCGSolMgr);
  }

  void setProblem(const Teuchos::RCP<Problem>& problem) override { problem_ = problem; }
  const Problem& getProblem() const override { return *problem_; }

  /// Entries that the list does not set keep their values. The list is not changed.
  void setParameters(const Teuchos::RCP<Teuchos::ParameterList>& parameters) override {
    if (!parameters.is_null()) {
      auto merged = Teuchos::rcp(new Teuchos::ParameterList(*parameters_));
      merged->setParameters(*parameters);
      merged->validateParametersAndSetDefaults(*validParameters());
      parameters_ = merged;
    }
  }
  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override { return validParameters(); }
  Teuchos::RCP<const Teuchos::ParameterList> getCurrentParameters() const override { return parameters_; }

  void reset(const Belos::ResetType type) override {
    if ((type & Belos::Problem) != 0 && !problem_.is_null()) {
      problem_->setProblem();
    }
  }

  Belos::ReturnType solve() override {
    if (problem_.is_null() || !problem_->isProblemSet()) {
      throw Error(
          "Loxos: FlexibleCGSolMgr has no problem that is set. Call setProblem() on the "
          "Belos::LinearProblem.");
    }
    histories_.clear();
    constexpr int groupSize = 8;  // more would cost memory, and save no more time
    const auto b = Details::withColumnsInOrder<Traits>(problem_->getRHS());
    const auto x = Details::withColumnsInOrder<Traits>(problem_->getLHS());
    const int count = Traits::GetNumberVecs(*b);
    for (int first = 0; first < count; first += groupSize) {
      const std::vector<int> group = consecutive(first, std::min(groupSize, count - first));
      const Histories solved =
          solveGroup(*Traits::CloneView(*b, group), *Traits::CloneViewNonConst(*x, group));
      histories_.insert(histories_.end(), solved.begin(), solved.end());
    }
    if (x != problem_->getLHS()) {
      Traits::Assign(*x, *problem_->getLHS());
    }
    return achievedTol() <= tolerance() ? Belos::Converged : Belos::Unconverged;
  }

  /// The most that any right-hand side took.
  int getNumIters() const override {
    std::size_t longest = 1;
    for (const auto& history : histories_) {
      longest = std::max(longest, history.size());
    }
    return static_cast<int>(longest) - 1;
  }

  /// The largest scaled true residual.
  Scalar achievedTol() const override {
    Scalar worst = 0;
    for (const auto& history : histories_) {
      worst = std::isnan(worst) || history.back() <= worst ? worst : history.back();
    }
    return worst;
  }

  bool isLOADetected() const override { return false; }

  /// For each right-hand side, the scaled residual norm at the start and after each iteration.
  const std::vector<std::vector<Scalar>>& getResidualHistories() const { return histories_; }

  std::string description() const override { return "Loxos::FlexibleCGSolMgr"; }

 private:
  static Teuchos::RCP<Teuchos::ParameterList> validParameters() {
    auto list = Teuchos::parameterList("Flexible CG");
    Teuchos::setDoubleParameter("Convergence Tolerance", 1e-8, "The scaled residual to reach.", list.get());
    list->set("Maximum Iterations", 1000, "For each right-hand side.");
    list->set("Num Blocks", 1, "The earlier directions that a new one is made orthogonal to.");
    list->set("Implicit Residual Scaling", "Norm of Initial Residual",
              "What the residual norm is divided by.",
              Teuchos::rcp(new Teuchos::StringValidator(
                  Teuchos::tuple<std::string>("Norm of Initial Residual", "Norm of RHS", "None"))));
    list->set("Verbosity", static_cast<int>(Belos::Errors), "A sum of Belos::MsgType.");
    list->set("Output Frequency", -1, "Iterations between lines of Belos::StatusTestDetails.");
    list->set("Output Stream", Teuchos::rcpFromRef<std::ostream>(std::cout), "Where rank 0 prints.");
    const char* unused = "Accepted so that a list for Belos's CG can be kept; it has no effect.";
    list->set("Output Style", static_cast<int>(Belos::General), unused);
    list->set("Block Size", 1, unused);
    list->set("Timer Label", "Belos", unused);
    return list;
  }

  Scalar tolerance() const { return Teuchos::getDoubleParameter(*parameters_, "Convergence Tolerance"); }

  static std::vector<int> consecutive(int first, int count) {
    std::vector<int> indices(count);
    std::iota(indices.begin(), indices.end(), first);
    return indices;
  }

  Scalar residualScale(Scalar rightHandSideNorm, Scalar initialNorm) const {
    const auto& kind = parameters_->get<std::string>("Implicit Residual Scaling");
    const Scalar scale = kind == "Norm of RHS" ? rightHandSideNorm : initialNorm;
    return kind == "None" || scale == 0 ? 1 : scale;
  }

  Histories solveGroup(const MV& b, MV& x) const {
    Belos::OutputManager<Scalar> output(parameters_->get<int>("Verbosity"),
                                        parameters_->get<Teuchos::RCP<std::ostream>>("Output Stream"));
    const int frequency = parameters_->get<int>("Output Frequency");
    const int maxIterations = parameters_->get<int>("Maximum Iterations");
    Iteration iteration(*problem_, b, x, parameters_->get<int>("Num Blocks"));
    std::vector<int> active = consecutive(0, Traits::GetNumberVecs(b));
    std::vector<Scalar> scales = Details::ColumnAlgebra<Scalar, MV, OP>::norms(b);
    Histories histories;
    for (const int column : active) {
      const Scalar initialNorm = iteration.restart(column);
      scales[column] = residualScale(scales[column], initialNorm);
      histories.push_back({initialNorm / scales[column]});
    }
    const auto anyUnfinished = [&] {
      const auto isFinished = [&](int column) { return !(histories[column].back() > tolerance()); };
      active.erase(std::remove_if(active.begin(), active.end(), isFinished), active.end());
      return !active.empty();
    };
    for (int done = 1; done <= maxIterations && anyUnfinished(); ++done) {
      const auto [advanced, norms] = iteration.step(active);
      active = advanced;
      for (std::size_t k = 0; k < active.size(); ++k) {
        const int column = active[k];
        const bool isLast = norms[k] / scales[column] <= tolerance() || done == maxIterations;
        histories[column].push_back((isLast ? iteration.restart(column) : norms[k]) / scales[column]);
        if (frequency > 0 && done % frequency == 0) {
          output.stream(Belos::StatusTestDetails)
              << "Iter " << done << ": " << histories[column].back() << '\n';
        }
      }
    }
    for (const auto& history : histories) {
      output.stream(Belos::FinalSummary)
          << "Flexible CG: residual " << history.back() << " after " << history.size() - 1 << " iterations\n";
    }
    return histories;
  }

  Teuchos::RCP<Problem> problem_;
  Teuchos::RCP<Teuchos::ParameterList> parameters_ = validParameters();
  Histories histories_;
};

namespace Details {

template <class Scalar, class MV, class OP>
class FlexibleCGFactory : public Belos::CustomSolverFactory<Scalar, MV, OP> {
 public:
  Teuchos::RCP<Belos::SolverManager<Scalar, MV, OP>> getSolver(
      const std::string& name, const Teuchos::RCP<Teuchos::ParameterList>& parameters) override {
    if (!isSupported(name)) {
      return Teuchos::null;
    }
    return Teuchos::rcp(new FlexibleCGSolMgr<Scalar, MV, OP>(Teuchos::null, parameters));
  }
  int numSupportedSolvers() const override { return 1; }
  std::vector<std::string> supportedSolverNames() const override { return {"FLEXIBLE CG"}; }
  bool isSupported(const std::string& name) const override {
    const std::string own = supportedSolverNames().front();
    return std::equal(name.begin(), name.end(), own.begin(), own.end(),
                      [](unsigned char given, char wanted) { return std::toupper(given) == wanted; });
  }
};

}  // namespace Details

/// Makes "Flexible CG" a name that every Belos::SolverFactory of these types knows. It may be called again.
template <class Scalar = Tpetra::MultiVector<>::scalar_type, class MV = Tpetra::MultiVector<Scalar>,
          class OP = Tpetra::Operator<Scalar>>
void registerFlexibleCG() {
  [[maybe_unused]] static const bool once = [] {
    Belos::SolverFactory<Scalar, MV, OP>().addFactory(
        Teuchos::rcp(new Details::FlexibleCGFactory<Scalar, MV, OP>));
    return true;
  }();
}

}  // namespace Loxos
