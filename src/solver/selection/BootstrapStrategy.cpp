#include "solver/selection/BootstrapStrategy.hpp"

#include "base/Entrywise.hpp"
#include "solver/HierarchyBuilder.hpp"
#include "solver/Inspection.hpp"
#include "solver/selection/Attempts.hpp"

namespace Loxos::Details {

void BootstrapStrategy::runAllCycles(Attempts& attempts) {
  while (settings_.setup.bootstrap.targetRate == 0 && attempts.run(*this)) {
    attempts.finishTest();
    attempts.keepLatest();
  }
}

void BootstrapStrategy::improveToTargetRate(Attempts& attempts) {
  while (attempts.run(*this)) {
    attempts.finishTest();
    if (!attempts.keepBest()) {
      break;
    }
  }
}

StrategyStatus BootstrapStrategy::applicability(const Hierarchy* latest) {
  const BootstrapSettings& plan = settings_.setup.bootstrap;
  const bool isWanted = latest == nullptr ? plan.targetRate == 0
                                          : latest->strategy == Strategy::Plain && latest->numLevels() > 1 &&
                                                latest->prediction.rate() > plan.targetRate;
  return applicableIf(isWanted && context_.bootstrapCycles < plan.cycles &&
                      settings_.setup.coarsening.type != CoarseningType::Classical);
}

std::optional<Hierarchy> BootstrapStrategy::build(Attempts& attempts) {
  const Hierarchy* latest = attempts.latest();
  const PreprocessedMatrix& preprocessed =
      context_.preprocessed(latest != nullptr ? latest->part : MatrixPart::Symmetric);
  if (!bootstrap_ && latest == nullptr) {
    bootstrap_.emplace(context_.coarsener(), Levels(1, {preprocessed.finest, {}, std::nullopt}),
                       context_.startVectors(preprocessed.finest));
  } else if (!bootstrap_) {
    Levels levels = formLevels(preprocessed.finest, *latest, context_);
    bootstrap_.emplace(context_.coarsener(), std::move(levels), context_.relaxedVectors(preprocessed.finest))
        .ascend();
  }
  if (latest != nullptr) {
    const int numKnown = 1 + static_cast<int>(context_.problem.userVectors.size());
    const int numRandom = bootstrap_->finestVectors().relaxed.count - numKnown;
    bootstrap_->learnFrom(quotient(latest->prediction.slowError, preprocessed.finest.scale),
                          numKnown + context_.bootstrapCycles % numRandom);
  }
  ++context_.bootstrapCycles;
  bootstrap_->cycle();
  HierarchyBuilder builder(context_, preprocessed, Strategy::Plain);
  std::for_each(bootstrap_->levels().begin(), bootstrap_->levels().end(), builder.sink());
  return builder.finish(bootstrap_->finestVectors());
}

}  // namespace Loxos::Details
