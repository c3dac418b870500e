#pragma once

#include <BelosCustomSolverFactory.hpp>
#include <BelosOutputManager.hpp>
#include <BelosSolverFactory.hpp>
#include <BelosSolverFactory_Tpetra.hpp>
#include <BelosSolverManager.hpp>
#include <BelosTpetraAdapter.hpp>
#include <algorithm>
#include <cctype>

#include "Loxos_Error.hpp"
#include "solve/Loxos_Details_BelosAlgebra.hpp"
#include "solve/Loxos_Details_FlexibleCG.hpp"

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
      parameters_ = Details::flexibleCGParameters(*parameters_, *parameters);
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
    result_ = Details::solveByFlexibleCG(*Details::algebraFor(*problem_), *parameters_);
    histories_.clear();
    for (const std::vector<double>& history : result_.histories) {
      histories_.emplace_back(history.begin(), history.end());
    }
    return result_.hasConverged ? Belos::Converged : Belos::Unconverged;
  }

  /// The most that any right-hand side took.
  int getNumIters() const override { return result_.iterations; }

  /// The largest scaled true residual.
  Scalar achievedTol() const override { return static_cast<Scalar>(result_.residual); }

  /// True if it stopped because rounding kept the true residual from falling further.
  bool isLOADetected() const override { return result_.hasLostAccuracy; }

  /// For each right-hand side, the scaled residual norm at the start and after each iteration. The last is
  /// the true one of the solution.
  const std::vector<std::vector<Scalar>>& getResidualHistories() const { return histories_; }

  std::string description() const override { return "Loxos::FlexibleCGSolMgr"; }

 private:
  Teuchos::RCP<Problem> problem_;
  Teuchos::RCP<Teuchos::ParameterList> parameters_ = Details::flexibleCGParameters();
  std::vector<std::vector<Scalar>> histories_;
  Details::FlexibleCGResult result_;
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
