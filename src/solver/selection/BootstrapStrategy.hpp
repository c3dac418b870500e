#pragma once

#include "setup/bootstrap/Bootstrap.hpp"
#include "solver/selection/SetupStrategy.hpp"

namespace Loxos::Details {

/// The paper's bootstrap cycles. Each build runs one: it updates the test vectors, and fits new levels.
class BootstrapStrategy : public SetupStrategy {
 public:
  explicit BootstrapStrategy(SetupContext& context) : SetupStrategy(context, "bootstrap cycle") {}

  /// The paper's setup, which a target rate of 0 asks for: all cycles run, and the last result is kept.
  void runAllCycles(Attempts& attempts);
  /// Runs cycles while the rate of the latest levels misses the target, and each improves on them.
  void improveToTargetRate(Attempts& attempts);

  std::optional<Hierarchy> build(Attempts& attempts) override;

 private:
  StrategyStatus applicability(const Hierarchy* latest) override;

  std::optional<Bootstrap> bootstrap_;
};

}  // namespace Loxos::Details
