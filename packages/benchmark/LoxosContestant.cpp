#include "benchmark/Contestant.hpp"
#include "driver/BelosRun.hpp"

namespace Loxos::Tools {
namespace {

class LoxosContestant : public BelosContestant {
 public:
  LoxosContestant(const Teuchos::ParameterList& parameters, std::optional<KrylovMethod> method)
      : BelosContestant(method.value_or(KrylovMethod::CG)), usesBelos_(method.has_value()) {
    M_->setParameters(parameters);
  }

  void setUp() override {
    M_->setMatrix(matrix());
    M_->compute();
  }
  int solve() override {
    if (usesBelos_) {
      return BelosContestant::solve();
    }
    iterate().putScalar(0);
    return M_
        ->solve(rightHandSide(), iterate(),
                {benchmarkTolerance, benchmarkIterations, KrylovOptions::Method::Automatic, benchmarkRestart})
        .iterations;
  }
  double operatorComplexity() const override { return M_->getSummary().operatorComplexity; }

 private:
  Teuchos::RCP<const Operator> preconditioner() const override { return M_; }

  bool usesBelos_;
  Teuchos::RCP<DefaultPreconditioner> M_ = Teuchos::rcp(new DefaultPreconditioner);
};

}  // namespace

void BelosContestant::load(const Teuchos::RCP<CrsMatrix>& A, const Teuchos::RCP<MultiVector>& b) {
  A_ = A;
  b_ = b;
  x_ = Teuchos::rcp(new MultiVector(b->getMap(), b->getNumVectors()));
}

int BelosContestant::solve() {
  KrylovPlan plan{hints().isSymmetric ? symmetricMethod_ : nonsymmetricMethod_,
                  benchmarkTolerance,
                  benchmarkIterations,
                  {},
                  false};
  if (!hints().isSymmetric) {
    plan.belos.set("Num Blocks", benchmarkRestart);
  }
  // One run to the method's own residual, as hypre makes. The true one is checked afterwards for all alike.
  x_->putScalar(0);
  return runBelos(A_, preconditioner(), *b_, *x_, plan).iterations;
}

std::unique_ptr<Contestant> makeLoxos(const Teuchos::ParameterList& parameters,
                                      std::optional<KrylovMethod> method) {
  return std::make_unique<LoxosContestant>(parameters, method);
}

}  // namespace Loxos::Tools
