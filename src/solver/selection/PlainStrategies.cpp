#include "solver/selection/PlainStrategies.hpp"

#include "setup/classical/ClassicalLevels.hpp"
#include "solver/HierarchyBuilder.hpp"
#include "solver/selection/Attempts.hpp"

namespace Loxos::Details {
namespace {

/// Levels of the symmetric part must do twice as well, since the asymmetry may be all that holds them back.
double goodIterationsOfLevels(const Hierarchy& built) {
  return built.part == MatrixPart::Symmetric ? poorIterations / 2 : poorIterations;
}

}  // namespace

StrategyStatus SmootherStrategy::applicability(const Hierarchy* latest) {
  const Problem& problem = context_.problem;
  return applicableIf(
      latest == nullptr && !settings_.asksForRichLevels() &&
      settings_.setup.coarsening.type == CoarseningType::Auto && settings_.setup.bootstrap.cycles > 0 &&
      settings_.smoother.isBuiltIn() && problem.partition.size() > settings_.coarsest.maxDirectSize &&
      problem.userVectors.empty() && !endsAt(settings_.setup, 0, finest(MatrixPart::Symmetric)) &&
      seemsToLackSmoothError(finest(MatrixPart::Symmetric)) && !context_.hasStartingSet());
}

std::optional<Hierarchy> SmootherStrategy::build(Attempts& /*attempts*/) {
  const PreprocessedMatrix preprocessed = context_.takePreprocessed(MatrixPart::Symmetric);
  HierarchyBuilder builder(context_, preprocessed, Strategy::Plain);
  builder.add({preprocessed.finest, {}, std::nullopt});
  return builder.finish();
}

double SmootherStrategy::goodIterations(const Hierarchy& /*built*/) const {
  // What levels would cost, in iterations with the smoother alone.
  constexpr double solveWithLevels = 12;
  constexpr double setupOfLevels = 6;
  return solveWithLevels + setupOfLevels / settings_.coarsest.expectedSolves;
}

StrategyStatus ClassicalStrategy::applicability(const Hierarchy* latest) {
  if (latest != nullptr && latest->numLevels() > 1) {
    return {Kind::Irrelevant};
  }
  if (isAskedFor()) {
    return context_.hasStartingSet()
               ? StrategyStatus{Kind::RuledOut, "it cannot start from given coarse points"}
               : StrategyStatus();
  }
  if (settings_.setup.coarsening.type != CoarseningType::Auto || settings_.asksForRichLevels() ||
      !context_.problem.userVectors.empty() || context_.hasStartingSet() ||
      !suitsClassicalLevels(settings_.setup, finest(MatrixPart::Symmetric))) {
    return {Kind::Irrelevant};
  }
  if (const std::string& name = settings_.ignored.byClassicalLevels; !name.empty()) {
    return {Kind::RuledOut, concat("it would ignore \"", name, '"')};
  }
  return {};
}

std::optional<Hierarchy> ClassicalStrategy::build(Attempts& /*attempts*/) {
  // If the user has asked for these levels, none of the whole matrix will follow those of its symmetric part.
  PreprocessedMatrix preprocessed =
      context_.takePreprocessed(isAskedFor() ? MatrixPart::Whole : MatrixPart::Symmetric);
  HierarchyBuilder builder(context_, preprocessed, Strategy::Plain);
  ClassicalLevels method(settings_.setup);
  descend(method, std::exchange(preprocessed.finest, {}), context_.traffic, builder.sink());
  return builder.finish();
}

double ClassicalStrategy::goodIterations(const Hierarchy& built) const {
  return goodIterationsOfLevels(built);
}

void PlainStrategy::runUntilGood(Attempts& attempts) {
  attempts.runUnlessGood(symmetricPart_);
  attempts.runUnlessGood(whole_);
  if (whole_.hasFailed()) {
    attempts.runUnlessGood(inDouble_);
  }
}

StrategyStatus PlainStrategy::Variant::applicability(const Hierarchy* latest) {
  if (settings_.setup.coarsening.type == CoarseningType::Classical) {
    return {Kind::Irrelevant};
  }
  const bool hasLevels = latest != nullptr && latest->numLevels() > 1 && !latest->isClassical();
  if (precision_ == Precision::Double) {
    return applicableIf(!hasLevels && !context_.lackOfMemory && finest(part_).isSymmetric);
  }
  return applicableIf(part_ == MatrixPart::Whole
                          ? !hasLevels || latest->part != part_
                          : !hasLevels && context_.preprocessed(part_).hasSymmetricPart);
}

std::optional<Hierarchy> PlainStrategy::Variant::build(Attempts& /*attempts*/) {
  return plainLevels(context_, part_, precision_);
}

double PlainStrategy::Variant::goodIterations(const Hierarchy& built) const {
  return goodIterationsOfLevels(built);
}

Hierarchy plainLevels(SetupContext& context, MatrixPart part, Precision precision) {
  PreprocessedMatrix preprocessed = context.takePreprocessed(part);
  HierarchyBuilder builder(context, preprocessed, Strategy::Plain);
  Coarsener coarsener = context.coarsener();
  coarsener.precision = precision;
  LearnedLevels method(coarsener, context.startVectors(preprocessed.finest));
  descend(method, std::exchange(preprocessed.finest, {}), context.traffic, builder.sink());
  return builder.finish();
}

}  // namespace Loxos::Details
