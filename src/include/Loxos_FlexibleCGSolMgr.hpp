#pragma once

#include <BelosCustomSolverFactory.hpp>
#include <BelosOutputManager.hpp>
#include <BelosSolverFactory.hpp>
#include <BelosSolverFactory_Tpetra.hpp>
#include <BelosSolverManager.hpp>
#include <BelosTpetraAdapter.hpp>
#include <algorithm>
#include <cctype>
#include <numeric>

#include "Loxos_Error.hpp"
#include "solve/Loxos_Details_BelosParameters.hpp"
#include "solve/Loxos_Details_FlexibleCG.hpp"
#include "solve/Loxos_Details_PenaltyRows.hpp"

namespace Loxos {

/// Flexible conjugate gradients: for a real symmetric definite matrix and a preconditioner that may be
/// nonlinear. With a fixed one it is CG. It reports convergence only on the true residual.
/// Up to eight right-hand sides at a time share each application of the matrix and the preconditioner.
///
/// It takes any list that Belos's CG takes. Where the tolerance is out of reach, through rounding or because
/// b is not in the range of a singular matrix, it stops early and leaves the iterate with the least residual.
/// Boundary values that a Tpetra::RowMatrix imposes by a huge diagonal are first moved into the solution, and
/// the tolerance is relative to what is then left. solve() is collective.
template <class Scalar, class MV, class OP>
class FlexibleCGSolMgr : public Belos::SolverManager<Scalar, MV, OP> {
  using Problem = Belos::LinearProblem<Scalar, MV, OP>;
  using Traits = Belos::MultiVecTraits<Scalar, MV>;
  using Iteration = Details::FlexibleCG<Scalar, MV, OP>;
  using Algebra = Details::ColumnAlgebra<Scalar, MV, OP>;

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
      merged->setParameters(Details::inPlainForm(*parameters));
      merged->validateParametersAndSetDefaults(*Details::flexibleCGParameters());
      parameters_ = merged;
    }
  }
  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override {
    return Details::flexibleCGParameters();
  }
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
    hasLostAccuracy_ = false;
    constexpr int groupSize = 8;  // more would cost memory, and save no more time
    Teuchos::RCP<const MV> b = Details::withColumnsInOrder<Traits>(problem_->getRHS());
    const auto x = Details::withColumnsInOrder<Traits>(problem_->getLHS());
    const Teuchos::RCP<MV> shift = Details::liftPenaltyRows(*problem_->getOperator(), b, *x);
    const int count = Traits::GetNumberVecs(*b);
    for (int first = 0; first < count; first += groupSize) {
      const std::vector<int> group = consecutive(first, std::min(groupSize, count - first));
      solveGroup(first, *Traits::CloneView(*b, group), *Traits::CloneViewNonConst(*x, group));
    }
    if (!shift.is_null()) {
      Traits::MvAddMv(1, *x, 1, *shift, *x);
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

  /// True if it stopped because rounding kept the true residual from falling further.
  bool isLOADetected() const override { return hasLostAccuracy_; }

  /// For each right-hand side, the scaled residual norm at the start and after each iteration. The last is
  /// the true one of the solution.
  const std::vector<std::vector<Scalar>>& getResidualHistories() const { return histories_; }

  std::string description() const override { return "Loxos::FlexibleCGSolMgr"; }

 private:
  Scalar tolerance() const { return Teuchos::getDoubleParameter(*parameters_, "Convergence Tolerance"); }

  static std::vector<int> consecutive(int first, int count) {
    std::vector<int> indices(count);
    std::iota(indices.begin(), indices.end(), first);
    return indices;
  }

  /// `column` counts among all right-hand sides.
  Scalar residualScale(int column, Scalar rightHandSideNorm, Scalar initialNorm) const {
    const auto& kind = parameters_->get<std::string>("Implicit Residual Scaling");
    Scalar scale =
        kind == "Norm of RHS" || kind == "Norm of Right-Hand Side" ? rightHandSideNorm : initialNorm;
    if (kind.find("Preconditioned") != std::string::npos && problem_->isLeftPrec()) {
      scale = Algebra::normOf(*problem_->getInitPrecResVec(), column);
    }
    return kind == "None" || scale == 0 ? 1 : scale;
  }

  void solveGroup(int first, const MV& b, MV& x) {
    Belos::OutputManager<Scalar> output(parameters_->get<int>("Verbosity"),
                                        parameters_->get<Teuchos::RCP<std::ostream>>("Output Stream"));
    const int frequency = parameters_->get<int>("Output Frequency");
    const int maxIterations = parameters_->get<int>("Maximum Iterations");
    Iteration iteration(*problem_, b, x, parameters_->get<int>("Num Blocks"));
    std::vector<int> active = consecutive(0, Traits::GetNumberVecs(b));
    std::vector<Details::ColumnWatch<Scalar, Iteration>> watches;
    std::vector<Scalar> scales;
    for (const int column : active) {
      const Scalar rightHandSideNorm = Algebra::normOf(b, column);
      auto& watch = watches.emplace_back(iteration, column, rightHandSideNorm);
      scales.push_back(residualScale(first + column, rightHandSideNorm, watch.norms().front()));
      watch.aimAt(tolerance() * scales.back());
    }
    const auto anyActive = [&] {
      const auto hasEnded = [&](int column) { return !watches[column].isActive(); };
      active.erase(std::remove_if(active.begin(), active.end(), hasEnded), active.end());
      return !active.empty();
    };
    for (int done = 1; done <= maxIterations && anyActive(); ++done) {
      const auto steps = iteration.step(active);
      std::vector<Scalar> residuals;
      for (std::size_t k = 0; k < active.size(); ++k) {
        watches[active[k]].record(steps[k], done == maxIterations);
        residuals.push_back(watches[active[k]].norms().back() / scales[active[k]]);
      }
      if (frequency > 0 && done % frequency == 0) {
        printProgress(output.stream(Belos::StatusTestDetails), done, residuals);
      }
    }
    for (std::size_t column = 0; column < watches.size(); ++column) {
      std::vector<Scalar>& history = histories_.emplace_back(watches[column].norms());
      std::for_each(history.begin(), history.end(), [&](Scalar& norm) { norm /= scales[column]; });
      hasLostAccuracy_ = hasLostAccuracy_ || watches[column].hasLostAccuracy();
      output.stream(Belos::FinalSummary)
          << "Flexible CG: residual " << history.back() << " after " << history.size() - 1 << " iterations\n";
    }
  }

  void printProgress(std::ostream& out, int done, std::vector<Scalar> residuals) const {
    if (parameters_->get<bool>("Show Maximum Residual Norm Only")) {
      residuals = {*std::max_element(residuals.begin(), residuals.end())};
    }
    for (const Scalar residual : residuals) {
      out << "Iter " << done << ": " << residual << '\n';
    }
  }

  Teuchos::RCP<Problem> problem_;
  Teuchos::RCP<Teuchos::ParameterList> parameters_ = Details::flexibleCGParameters();
  std::vector<std::vector<Scalar>> histories_;
  bool hasLostAccuracy_ = false;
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
