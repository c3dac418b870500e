#include "solver/selection/DirectStrategy.hpp"

#include "solver/Factorization.hpp"
#include "solver/selection/Attempts.hpp"

namespace Loxos::Details {

StrategyStatus DirectStrategy::availability() const {
  if (!canFactorize(context_.comm())) {
    return {Kind::PassedOver, "it needs a build with MUMPS, whose MPI must be running"};
  }
  if (settings_.coarsest.maxFill == 0) {
    return {Kind::RuledOut, "\"coarse: max fill\" is 0"};
  }
  return {};
}

StrategyStatus DirectStrategy::applicability(const Hierarchy* latest) {
  if (numResults() > 0) {
    return {Kind::Irrelevant};  // a second factor would be the same
  }
  StrategyStatus available = availability();
  if (settings_.strategy == Strategy::Direct) {
    if (available.kind != Kind::Applicable) {
      throw Error(
          concat("Loxos: \"strategy\" is \"direct\", but that cannot be done: ", available.cause, '.'));
    }
    return available;
  }
  if (settings_.strategy != Strategy::Auto) {
    return {Kind::RuledOut, "\"strategy\" is not \"auto\""};
  }
  // Levels that the user has shaped are wanted for their own sake.
  if (latest != nullptr ? static_cast<int>(latest->numLevels()) >= settings_.setup.maxLevels
                        : settings_.setup.maxLevels < SetupSettings().maxLevels) {
    return {Kind::RuledOut, "\"max levels\" asks for these levels"};
  }
  return context_.hasStartingSet() ? StrategyStatus{Kind::PassedOver, "coarse points were given"} : available;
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
