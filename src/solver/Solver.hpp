#pragma once

#include "solver/Inspection.hpp"

namespace Loxos::Details {

/// The whole method behind every front end: it joins the setup and the cycle.
class Solver {
 public:
  /// Builds the operator, on what the settings say to keep of the last one. That must have been for the same
  /// rows. If it throws, the solver is not ready, but still has what it kept. Collective.
  void setUp(Job job);

  bool isReady() const { return ready_ != nullptr; }
  /// Lets go of the user's matrix, and is no longer ready. A later setup can still reuse the last.
  void releaseMatrix() { ready_.reset(); }
  /// Frees everything.
  void clear();

  // These need a solver that is ready.

  /// Y = alpha M X + beta Y. X and Y are the same or do not overlap.
  void apply(double alpha, Columns<const double> X, double beta, Columns<double> Y) {
    ready_->job.comm().guard([&] { outcome_->inverse->apply(alpha, X, beta, Y); });
  }
  const Summary& summary() const { return ready_->summary; }
  Inspection& inspection() { return ready_->inspection; }
  const KeptSetup& kept() const { return outcome_->kept; }

 private:
  void build(Job job);

  struct Ready {
    Ready(Job request, const Outcome& outcome);

    Job job;
    Summary summary;
    Inspection inspection;
  };

  std::unique_ptr<Outcome> outcome_;
  std::unique_ptr<Ready> ready_;
};

}  // namespace Loxos::Details
