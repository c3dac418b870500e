#include "benchmark/Contestant.hpp"

namespace Loxos::Tools {
namespace {

class LoxosContestant : public BelosContestant {
 public:
  LoxosContestant(const Teuchos::ParameterList& parameters, KrylovMethod method) : BelosContestant(method) {
    M_->setParameters(parameters);
  }

  void setUp() override {
    M_->setMatrix(matrix());
    M_->compute();
  }
  double operatorComplexity() const override { return M_->getSummary().operatorComplexity; }

 private:
  Teuchos::RCP<const Operator> preconditioner() const override { return M_; }

  Teuchos::RCP<DefaultPreconditioner> M_ = Teuchos::rcp(new DefaultPreconditioner);
};

}  // namespace

void BelosContestant::load(const Teuchos::RCP<CrsMatrix>& A, const Teuchos::RCP<MultiVector>& b) {
  A_ = A;
  b_ = b;
  x_ = Teuchos::rcp(new MultiVector(b->getMap(), b->getNumVectors()));
}

int BelosContestant::solve() {
  KrylovPlan plan{hints().isSymmetric ? method_ : KrylovMethod::Gmres,
                  benchmarkTolerance,
                  benchmarkIterations,
                  {},
                  false};
  if (!hints().isSymmetric) {
    plan.belos.set("Num Blocks", benchmarkRestart);
  }
  return solveWithBelos(A_, preconditioner(), *b_, *x_, plan).iterations;
}

std::unique_ptr<Contestant> makeLoxos(const Teuchos::ParameterList& parameters, KrylovMethod method) {
  return std::make_unique<LoxosContestant>(parameters, method);
}

}  // namespace Loxos::Tools
