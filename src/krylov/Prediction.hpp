#pragma once

#include <cmath>
#include <memory>

#include "krylov/KrylovMethod.hpp"

namespace Loxos::Details {

/// A test settles at two of the eight digits, which is never later than this share of a solve's steps.
constexpr double settlingShare = 2.0 / 3;

/// Multigrid takes at most 25 iterations on what it solves well, and a prediction can be off by half as much.
constexpr double poorIterations = 40;
/// Rich levels take up to 60 iterations on what they solve well, and building them again costs far more.
constexpr double poorRichIterations = 100;

/// What the first steps of the Krylov method towards a known solution say of a preconditioner.
struct Prediction {
  /// To a residual of 1e-8. If the test has not settled, this is a guess for choosing a remedy.
  double iterations = 0;
  bool isSettled = false;
  int steps = 0;
  double leastEigenvalue = 1;  ///< of the preconditioned matrix, in magnitude and from above
  double error = 1;            ///< the largest that is left, over the largest at the start
  double errorNorm = 1;        ///< the same in the energy where CG is valid, and otherwise in the 2-norm
  bool diverges = false;       ///< the cycle by itself does, and the longest test has not made up for it
  bool isLimitedByRounding = false;  ///< the error that is left has no residual to speak of
  bool suggestsNullVector = false;
  bool exceedsLimit = false;  ///< the test has stopped only for its iteration limit, and can go on
  KrylovMethod::State state = KrylovMethod::State::Running;
  /// The error that is left, or after a breakdown the direction in which that happened.
  Array<double> slowError{};

  /// The convergence rate of the cycle by itself, on the slowest error that the test has seen.
  double rate() const { return 1 - leastEigenvalue; }
  /// The figure to give the user: a lower bound unless the test has settled.
  int reportedIterations() const;
  /// Tests that have not settled say nothing of the iterations, so those of one length compare their errors.
  bool beats(const Prediction& other) const {
    if (isSettled != other.isSettled) {
      return isSettled;
    }
    return isSettled ? iterations < other.iterations : errorNorm < other.errorNorm;
  }
  bool isPoor(double limit = poorIterations) const { return !isSettled || iterations > limit; }
  /// True if the longest test was not enough, so that the solve may well fail.
  bool isHopeless() const { return !isSettled && (steps >= defaultRestart || isLimitedByRounding); }
  bool isCutShort() const { return !isSettled && !isHopeless(); }
};

struct PredictionPlan {
  int leastSteps;
  int mostSteps = defaultRestart;
  double iterationLimit = INFINITY;  ///< the test stops once it expects more
  bool stopsAtNullVector = false;
  /// The matrix has null vectors that are not projected out, so the residual stands in for the error.
  bool watchesResidual = false;
  /// The matrix is likely to have isolated slow modes. Their share of the solution is random, and is below
  /// a hundredth about once in twenty, so the error must fall by two more digits.
  bool isThorough = false;
};

/// A problem of one vector whose solution is known.
struct KnownSolution {
  const LinearSystem& system;
  const VectorSpace& space;
  VectorSpace::Vector solution;
  VectorSpace::Vector sizes;    ///< the unit of each unknown's error
  VectorSpace::Vector weights;  ///< bring the rows of a residual to the same units
};

/// Runs the Krylov method until the largest error is small, or until the verdict is clear. A residual would
/// not do, since an isolated slow mode leaves next to none. All methods are collective.
class Predictor {
 public:
  explicit Predictor(const KnownSolution& problem);
  ~Predictor();
  Predictor(const Predictor&) = delete;
  Predictor& operator=(const Predictor&) = delete;

  /// A further call goes on where the last one stopped.
  Prediction run(const PredictionPlan& plan);

 private:
  class KnownSolve;

  std::unique_ptr<KnownSolve> solve_;
  Prediction seen_;
  double residual_ = 1;
  double bound_ = 0;  ///< Chebyshev's, on the iterations
};

/// The iterations to 1e-8 by the Chebyshev bound, for a spectrum between these two.
double chebyshevIterations(double least, double greatest);

/// The least magnitude among the Ritz values, or 1 if that is smaller.
double leastEigenvalueOf(const KrylovRun& method, int column);

}  // namespace Loxos::Details
