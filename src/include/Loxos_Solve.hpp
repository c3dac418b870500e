#pragma once

#include <functional>
#include <string>
#include <vector>

namespace Loxos {

struct KrylovOptions {
  /// For the relative residual, both as it is and with each row divided by its diagonal. The estimated error
  /// must be within its square root.
  double tolerance = 1e-8;
  int maxIterations = 500;
  /// Automatic takes CG where Summary::isSymmetric or the nonlinear cycle on a symmetric matrix allows it.
  /// Both methods are flexible.
  enum class Method { Automatic, CG, Gmres } method = Method::Automatic;
  int restart = 50;  ///< the steps of GMRES between restarts
  /// Called with each entry of SolveResult::history, and for many right-hand sides once for each block of
  /// them. If it returns true on any rank, the solve stops and leaves its best iterate.
  std::function<bool(int iteration, double residual)> monitor{};
};

/// Each figure is that of the worst right-hand side, and is the same on every rank.
struct SolveResult {
  /// The residual is within the tolerance or as small as rounding allows, and the estimated error is within
  /// the square root of the tolerance.
  bool converged = false;
  int iterations = 0;
  double relativeResidual = 0;  ///< ||b - A x|| / ||b||, computed from x
  double scaledResidual = 0;    ///< the same with each row divided by its diagonal
  /// ||x - A^-1 b|| / ||x||, as far as the preconditioner can tell. It errs on the high side, and is at
  /// most 1.
  double estimatedError = 0;
  std::vector<double> history;  ///< the method's own estimates of a norm that bounds both residuals
  std::string failure;          ///< why it did not converge, and what to do
  /// It converged, though rounding kept the residual above the tolerance.
  bool limitedByRounding = false;
};

}  // namespace Loxos
