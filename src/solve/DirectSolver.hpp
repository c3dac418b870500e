#pragma once

#include "setup/Level.hpp"
#include "solve/EnvelopeCholesky.hpp"
#include "solve/Operators.hpp"

namespace Loxos::Details {

/// Solves the last level exactly, on the first rank that holds any of it.
class DirectSolver {
 public:
  /// Collective. Throws Loxos::Error if the level is indefinite.
  explicit DirectSolver(const Level& level);

  void solve(const SweepOrder& order, Vectors b, Vectors x);
  double bytes() const { return 2 * factor_.bytes(); }

 private:
  Migration gather_;
  Migration scatter_;
  EnvelopeCholesky factor_;
  Array<double> columns_;
  Array<double>::HostMirror hostColumns_;
};

}  // namespace Loxos::Details
