#include "solver/selection/DirectStrategy.hpp"

#include "solver/Factorization.hpp"
#include "solver/selection/Attempts.hpp"

namespace Loxos::Details {
namespace {

StrategyStatus availability(const SetupContext& context) {
  if (!canFactorize(context.comm())) {
    return {StrategyStatus::Kind::PassedOver, "it needs a build with MUMPS, whose MPI must be running"};
  }
  if (context.settings.coarsest.maxFill == 0) {
    return {StrategyStatus::Kind::RuledOut, "\"coarse: max fill\" is 0"};
  }
  return {};
}

StrategyStatus statusOfFactorization(const SetupContext& context, const Hierarchy* latest) {
  StrategyStatus available = availability(context);
  if (context.settings.strategy == Strategy::Direct) {
    if (available.kind != StrategyStatus::Kind::Applicable) {
      throw Error(
          concat("Loxos: \"strategy\" is \"direct\", but that cannot be done: ", available.cause, '.'));
    }
    return available;
  }
  if (context.settings.strategy != Strategy::Auto) {
    return {StrategyStatus::Kind::RuledOut, "\"strategy\" is not \"auto\""};
  }
  // Levels that the user has cut short are wanted for their own sake. Uncut, they would about halve each
  // time.
  const int numLevels = latest != nullptr ? static_cast<int>(latest->numLevels())
                                          : std::ilogb(static_cast<double>(context.problem.partition.size()) /
                                                       context.settings.setup.coarseSize);
  if (numLevels >= context.settings.setup.maxLevels) {
    return {StrategyStatus::Kind::RuledOut, "\"max levels\" asks for these levels"};
  }
  return context.hasStartingSet()
             ? StrategyStatus{StrategyStatus::Kind::PassedOver, "coarse points were given"}
             : available;
}

}  // namespace

bool allowsFactorization(const SetupContext& context, const Hierarchy* latest) {
  return statusOfFactorization(context, latest).kind == StrategyStatus::Kind::Applicable;
}

StrategyStatus DirectStrategy::applicability(const Hierarchy* latest) {
  // A second factor would be the same as the first.
  return numResults() > 0 ? StrategyStatus{Kind::Irrelevant} : statusOfFactorization(context_, latest);
}

double DirectStrategy::cost(double budget) {
  const bool isKnown = succeedsIn([&] {
    if (!size_ || (size_->isLowerBound && remainingCost(*size_, context_) < budget)) {
      size_ = estimateFactor(context_, budget);
    }
    // An analysis takes a third of the time, so it is made only for a factor that is likely to be taken.
    if (remainingCost(*size_, context_) < budget) {
      analyzeOnce();
    }
  });
  return isKnown ? remainingCost(*size_, context_) : INFINITY;
}

std::optional<Hierarchy> DirectStrategy::build(Attempts& attempts) {
  const NullSpace known = attempts.nullSpace();
  attempts.freePlainLevels();
  analyzeOnce();
  return factorizeAndTest(std::exchange(factorization_, nullptr), known, context_);
}

void DirectStrategy::analyzeOnce() {
  if (!factorization_) {
    factorization_ = sparseFactorizationOn(context_.problem.partition, finest(MatrixPart::Whole).isSymmetric);
    analyze(*factorization_, size_ && !size_->isLowerBound ? *size_ : estimateFactor(context_), context_);
    size_ = factorization_->size();
  }
}

}  // namespace Loxos::Details
