// Loxos under Belos's CG, both configured in XML:  example_belos belos.xml
#include <Loxos.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <iostream>

#include "cg.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard session(&argc, &argv);
  const auto parameters = Teuchos::getParametersFromXmlFile(argc > 1 ? argv[1] : "belos.xml");
  const auto A = diffusionMatrix(
      128, [](double, double) { return M_PI / 8; }, 1e-4);
  const auto x = Teuchos::rcp(new Vectors(A->getDomainMap(), 1));
  const auto b = Teuchos::rcp(new Vectors(A->getRangeMap(), 1));
  b->putScalar(1);

  const auto M = Loxos::createPreconditioner(A, parameters->sublist("Loxos"));

  const int iterations = solveWithCG(A, M, x, b, Teuchos::sublist(parameters, "Belos"));
  if (A->getComm()->getRank() == 0) {
    std::cout << "CG converged in " << iterations << " iterations\n";
  }
}
