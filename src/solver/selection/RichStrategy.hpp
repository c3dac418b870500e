#pragma once

#include "solver/selection/DirectStrategy.hpp"

namespace Loxos::Details {

/// For problems whose nearly null functions relaxation cannot find. It makes test vectors near A^-1 noise
/// with the latest levels, and fits new levels to them.
class RichStrategy : public SetupStrategy {
 public:
  /// If the coarsening stalls, the strategy is abandoned for as long as `direct` can take over.
  RichStrategy(SetupContext& context, DirectStrategy& direct)
      : SetupStrategy(context, "rich setup"), direct_(direct) {}

  /// The work of the setup and of the expected solves. Collective.
  double cost() const;

  /// Tries the first coarsening on a patch of the matrix, unless that has been done. Collective.
  bool stallsOnPatch();
  bool hasStalled() const { return hasStalled_; }

  std::optional<Hierarchy> build(Attempts& attempts) override;
  double goodIterations(const Hierarchy& /*built*/) const override { return poorRichIterations; }

 private:
  StrategyStatus applicability(const Hierarchy* latest) override;
  StrategyStatus statusByParameters() const;
  void abandonForStall();

  DirectStrategy& direct_;
  bool hasTriedPatch_ = false;
  bool hasStalled_ = false;
};

}  // namespace Loxos::Details
