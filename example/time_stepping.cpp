// Implicit Euler steps while the anisotropy turns. Loxos keeps its interpolation for as long as that pays.
#include <Loxos.hpp>
#include <iostream>

#include "cg.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard session(&argc, &argv);
  constexpr double mass = 1e-3;  // h^2 / dt

  const auto M = Teuchos::rcp(new Loxos::Preconditioner<>);

  Teuchos::RCP<Vectors> u;
  for (int step = 0; step < 20; ++step) {
    const auto A = diffusionMatrix(
        96, [&](double, double) { return 0.3 + 0.01 * step; }, 1e-4, mass);
    if (step == 0) {
      u = Teuchos::rcp(new Vectors(A->getDomainMap(), 1));
      u->putScalar(1);
    }
    M->setMatrix(A);
    M->compute();

    const auto b = Teuchos::rcp(new Vectors(*u, Teuchos::Copy));
    b->scale(mass);
    const int iterations = solveWithCG(A, M, u, b);
    if (A->getComm()->getRank() == 0) {
      std::cout << "step " << step << ": " << iterations << " iterations, "
                << (M->getSummary().reusedSetup ? "interpolation kept\n" : "full setup\n");
    }
  }
}
