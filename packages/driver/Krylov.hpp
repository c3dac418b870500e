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
  /// If it is set, success must also hold for the residual divided by it. That cannot be met by the rows with
  /// the largest entries alone.
  Teuchos::RCP<const Vector> diagonal{};
  Teuchos::RCP<const MultiVector> initialGuess{};  ///< null for zero
};

enum class Ending { Converged, IterationLimit, Stagnated, BrokeDown };

struct KrylovResult {
  bool converged = false;  ///< by the true residual
  int iterations = 0;
  double residual = 0;        ///< the true relative one, of the worst column
  double scaledResidual = 0;  ///< the same for D^-1 (b - A x) over D^-1 b, if the plan has a diagonal
  Ending ending = Ending::Converged;
  std::vector<double> history;  ///< the method's own estimates of it
  std::string breakdown;        ///< what Belos said, if it gave up
};

/// Solves from the initial guess, and leaves the best iterate if it fails. Collective. Throws Loxos::Error if
/// Belos refuses the plan's entries.
KrylovResult solveWithBelos(const Teuchos::RCP<const Operator>& A, const Teuchos::RCP<const Operator>& M,
                            const MultiVector& b, MultiVector& x, const KrylovPlan& plan);

}  // namespace Loxos::Tools
