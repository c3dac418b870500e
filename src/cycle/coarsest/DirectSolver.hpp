#pragma once

#include "cycle/coarsest/CoarsestSolver.hpp"
#include "sparse/BandedLU.hpp"
#include "sparse/EnvelopeCholesky.hpp"

namespace Loxos::Details {

/// Solves the last level exactly, on the rank that holds its first row.
class DirectSolver : public CoarsestSolver {
 public:
  /// Collective. Throws NegativeEnergy if the level is indefinite.
  explicit DirectSolver(const ScaledMatrix& level);

  void solve(const SweepOrder& order, Vectors b, Vectors x) override;
  double bytes() const override { return lu_ ? lu_->bytes() : 2 * factor_.bytes(); }
  double leastEnergy() const override { return factor_.leastEnergy(); }

 private:
  Migration gather_;
  Migration scatter_;
  EnvelopeCholesky factor_;
  std::optional<BandedLU> lu_;  ///< in its place, if the level is not symmetric
  Array<double> columns_;
};

}  // namespace Loxos::Details
