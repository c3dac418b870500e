#pragma once

#include "krylov/KrylovMethod.hpp"

namespace Loxos::Details {

/// A test settles at two of the eight digits, which is never later than this share of a solve's steps.
constexpr double settlingShare = 2.0 / 3;

/// Multigrid takes at most 25 iterations on what it solves well, and a prediction can be off by half as much.
constexpr double poorIterations = 40;

/// What the first steps of the Krylov method on a random right-hand side say of a preconditioner.
struct Prediction {
  /// To a residual of 1e-8. If the test has not settled, this is a guess for comparing preconditioners.
  double iterations = 0;
  bool isSettled = false;
  int steps = 0;
  double leastEigenvalue = 1;  ///< of the preconditioned matrix, in magnitude and from above
  double rate = 0;             ///< of the cycle by itself, at about its `leastSteps`-th step
  bool diverges = false;       ///< the cycle by itself does, and the longest test has not made up for it
  bool suggestsNullVector = false;
  KrylovMethod::State state = KrylovMethod::State::Running;
  Array<double> slowError{};  ///< the last search direction

  /// The figure to give the user: a lower bound unless the test has settled.
  int reportedIterations() const;
  bool beats(const Prediction& other) const {
    return isSettled == other.isSettled ? iterations < other.iterations : isSettled;
  }
  bool isPoor() const { return !isSettled || iterations > poorIterations; }
  /// Whether the longest test was not enough, so that the solve may well fail.
  bool isHopeless() const { return !isSettled && steps >= defaultRestart; }
  bool isCutShort() const { return !isSettled && !isHopeless(); }
};

struct PredictionPlan {
  int leastSteps;
  int mostSteps = defaultRestart;
  /// Ends the test early: so many iterations would already be too many. It may be empty.
  std::function<bool(double)> isTooSlow{};
  bool stopsAtNullVector = false;
};

/// Runs the method until the least Ritz value has settled or the verdict is clear. The start is for one
/// vector. Collective.
Prediction predict(const KrylovStart& start, const PredictionPlan& plan);

/// The iterations to 1e-8 by the Chebyshev bound, for a spectrum between these two.
double chebyshevIterations(double least, double greatest);

/// The least magnitude among the Ritz values, or 1 if that is smaller.
double leastEigenvalueOf(const KrylovMethod& method, int column);

}  // namespace Loxos::Details
