#pragma once

#include "Loxos_Solve.hpp"
#include "krylov/Accuracy.hpp"

namespace Loxos::Details {

/// The user's monitor, which only some ranks may have.
class Monitor {
 public:
  Monitor(Communicator& comm, const KrylovOptions& options)
      : comm_(comm), options_(options), exists_(comm.any(options.monitor != nullptr)) {}

  /// Collective.
  void report(int iteration, double residual) {
    hasStopped_ =
        hasStopped_ || (exists_ && comm_.any(options_.monitor && options_.monitor(iteration, residual)));
  }
  bool hasStopped() const { return hasStopped_; }

 private:
  Communicator& comm_;
  const KrylovOptions& options_;
  bool exists_;
  bool hasStopped_ = false;
};

/// Runs the Krylov method on one block until the meter finds x accurate, and leaves the best iterate in it. A
/// run is restarted from the true residual when the method's own has drifted from it, which makes the runs
/// steps of iterative refinement. Collective.
SolveResult refine(const LinearSystem& system, const VectorSpace& space, const AccuracyMeter& meter,
                   const KrylovOptions& options, Monitor& monitor, const Conditioning& conditioning,
                   const VectorSpace::Vector& x);

}  // namespace Loxos::Details
