#pragma once

#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>
#include <stdexcept>

#include "diffusion.hpp"

/// Belos's CG as any application calls it. Returns the iterations.
inline int solveWithCG(const Teuchos::RCP<const Operator>& A, const Teuchos::RCP<const Operator>& M,
                       const Teuchos::RCP<Vectors>& x, const Teuchos::RCP<const Vectors>& b,
                       const Teuchos::RCP<Teuchos::ParameterList>& parameters = Teuchos::parameterList()) {
  const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, Vectors, Operator>(A, x, b));
  problem->setRightPrec(M);
  problem->setProblem();
  Belos::PseudoBlockCGSolMgr<double, Vectors, Operator> solver(problem, parameters);
  if (solver.solve() != Belos::Converged) {
    throw std::runtime_error("CG did not converge");
  }
  return solver.getNumIters();
}
