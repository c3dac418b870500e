#pragma once

#include "support/Types.hpp"

namespace Loxos::Tools {

enum class KrylovMethod { CG, FlexibleCG, Gmres, FlexibleGmres };

/// The one named, or for an empty name the cheapest that is valid. Throws Loxos::Error if it is not valid.
KrylovMethod chooseKrylovMethod(const std::string& name, const Summary& preconditioner,
                                bool prefersFlexibleCG = false);

std::string nameOf(KrylovMethod method);

struct KrylovPlan {
  KrylovMethod method = KrylovMethod::CG;
  double tolerance = 1e-8;
  int maxIterations = 500;
  Teuchos::ParameterList belos{};  ///< further entries for the solver
  /// Unwatched, Belos's CG runs as an application would run it: with no history, and no way back to its best
  /// iterate.
  bool isWatched = true;
  Teuchos::RCP<const MultiVector> initialGuess{};  ///< null for zero
};

struct KrylovResult {
  bool converged = false;  ///< by the true residual
  int iterations = 0;
  double residual = 0;          ///< the true relative one, of the worst column
  std::vector<double> history;  ///< the method's own estimates of it
};

/// One run from the initial guess, which stays in x if the run does not improve on it. Collective. Throws
/// Loxos::Error if Belos refuses the plan's entries.
KrylovResult solveWithBelos(const Teuchos::RCP<const Operator>& A, const Teuchos::RCP<const Operator>& M,
                            const MultiVector& b, MultiVector& x, const KrylovPlan& plan);

/// By Loxos's own method, which also judges the error. If the plan has entries that only Belos knows, Belos
/// goes first. Collective.
SolveResult solveAndJudge(const Teuchos::RCP<const Operator>& A,
                          const Teuchos::RCP<const DefaultPreconditioner>& M, const MultiVector& b,
                          MultiVector& x, KrylovPlan plan);

}  // namespace Loxos::Tools
