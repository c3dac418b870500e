// Loxos chosen in a Stratimikos file:  example_stratimikos stratimikos.xml
#include <Loxos_Stratimikos.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <iostream>

#include "diffusion.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard session(&argc, &argv);
  const Teuchos::RCP<const Operator> A = diffusionMatrix(
      128, [](double, double) { return M_PI / 8; }, 1e-4);
  const auto x = Teuchos::rcp(new Vectors(A->getDomainMap(), 1));
  const auto b = Teuchos::rcp(new Vectors(A->getRangeMap(), 1));
  b->putScalar(1);

  Stratimikos::DefaultLinearSolverBuilder builder;
  Loxos::enableStratimikos(builder);
  builder.setParameterList(Teuchos::getParametersFromXmlFile(argc > 1 ? argv[1] : "stratimikos.xml"));

  const auto solver =
      Thyra::linearOpWithSolve(*builder.createLinearSolveStrategy(""), Thyra::createConstLinearOp(A));
  const auto status = Thyra::solve<double>(*solver, Thyra::NOTRANS, *Thyra::createMultiVector(b),
                                           Thyra::createMultiVector(x).ptr());
  if (A->getDomainMap()->getComm()->getRank() == 0) {
    std::cout << status.message << '\n';
  }
  return status.solveStatus == Thyra::SOLVE_STATUS_CONVERGED ? 0 : 1;
}
