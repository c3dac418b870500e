#pragma once

#include "solver/selection/SetupStrategy.hpp"

namespace Loxos::Details {

/// True if the build and the parameters let a factor replace `latest`, which may be null. Collective.
bool allowsFactorization(const SetupContext& context, const Hierarchy* latest);

/// A factorisation by MUMPS.
class DirectStrategy : public SetupStrategy {
 public:
  explicit DirectStrategy(SetupContext& context) : SetupStrategy(context, "factorisation") {}

  /// The work of factorising and of the expected solves, or infinity if the estimate fails. It is only rough
  /// where it is above `budget`. Collective.
  double cost(double budget);

  /// The result has been tested, since the test decides on the precision.
  std::optional<Hierarchy> build(Attempts& attempts) override;

 private:
  StrategyStatus applicability(const Hierarchy* latest) override;
  void analyzeOnce();

  std::shared_ptr<SparseFactorization> factorization_;
  std::optional<FactorSize> size_;
};

}  // namespace Loxos::Details
