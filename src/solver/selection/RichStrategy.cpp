#include "solver/selection/RichStrategy.hpp"

#include "setup/rich/RichSetup.hpp"
#include "solver/HierarchyBuilder.hpp"
#include "solver/selection/Attempts.hpp"
#include "solver/selection/PatchTrial.hpp"

namespace Loxos::Details {
namespace {

bool canPreconditionVectors(const Hierarchy* levels) {
  return levels != nullptr && levels->numLevels() > 1 && levels->preconditioner->cycle().endsExactly();
}

RichStart richStartFrom(const Hierarchy& levels, SetupContext& context) {
  const ScaledMatrix& finest = context.preprocessed(MatrixPart::Whole).finest;
  return {startingVectors(levels.preconditioner->levelSystemWith(finest), finest, context.problem.userVectors,
                          context.user().ids, context.settings.setup.vectors),
          levels.kept.levels.front().nearNull};
}

RichSetup coarsenFinest(RichStart start, SetupContext& context) {
  const Communicator::Charge charge(context.comm(), context.traffic[0]);
  return {context.settings.setup, context.preprocessed(MatrixPart::Whole).finest, std::move(start),
          context.user().ids, context.problem.startingSet};
}

}  // namespace

double RichStrategy::cost() const {
  return richCost(context_.user().A, context_.expectedSolves(), settings_.cycle.kernels);
}

StrategyStatus RichStrategy::statusByParameters() const {
  const SetupSettings& setup = settings_.setup;
  if (settings_.strategy == Strategy::Plain) {
    return {Kind::RuledOut, "\"strategy\" is \"plain\""};
  }
  if (setup.coarsening.type != CoarseningType::Auto && setup.coarsening.type != CoarseningType::Misfit) {
    return {Kind::RuledOut, "\"coarsening: type\" asks for other levels"};
  }
  if (setup.bootstrap.richCaliber == 0) {
    return {Kind::RuledOut, "\"bootstrap: rich caliber\" is 0"};
  }
  if (const std::string& name = settings_.ignored.byRichLevels;
      !name.empty() && !settings_.asksForRichLevels()) {
    return {Kind::RuledOut, concat("it would ignore \"", name, '"')};
  }
  if (context_.bootstrapCycles >= setup.bootstrap.cycles) {
    return {numResults() > 0 ? Kind::PassedOver : Kind::RuledOut,
            concat("\"bootstrap: cycles\" is ", setup.bootstrap.cycles)};
  }
  return {};
}

StrategyStatus RichStrategy::applicability(const Hierarchy* latest) {
  if (hasStalled_ && !direct_.hasFailed()) {
    return {Kind::Irrelevant};  // so that the status stays Abandoned
  }
  StrategyStatus found = statusByParameters();
  if (found.kind == Kind::Applicable && !canPreconditionVectors(latest)) {
    return {Kind::PassedOver, "it needs levels that end in a direct solve"};
  }
  return found;
}

void RichStrategy::abandonForStall() {
  hasStalled_ = true;
  setStatus({Kind::Abandoned, "no local interpolation fits the smooth error"});
}

bool RichStrategy::stallsOnPatch() {
  const auto stalls = [](const Hierarchy& plain, SetupContext& patch) {
    return canPreconditionVectors(&plain) &&
           coarsenFinest(richStartFrom(plain, patch), patch).keptShare() > RichTuning::stalledShareOfPatch;
  };
  if (!std::exchange(hasTriedPatch_, true) && statusByParameters().kind == Kind::Applicable &&
      holdsOnPatch(context_, stalls)) {
    abandonForStall();
  }
  return hasStalled_;
}

std::optional<Hierarchy> RichStrategy::build(Attempts& attempts) {
  RichStart start = richStartFrom(*attempts.latest(), context_);
  const NullSpace known = attempts.nullSpace();
  attempts.freePlainLevels();
  RichSetup setup = coarsenFinest(std::move(start), context_);
  if (setup.stalls() && direct_.isApplicable(attempts.latest())) {
    abandonForStall();
    return std::nullopt;
  }
  ++context_.bootstrapCycles;
  HierarchyBuilder builder(context_, context_.takePreprocessed(MatrixPart::Whole), Strategy::Rich);
  Hierarchy built = builder.finish(setup.buildLevels(context_.traffic, builder.sink()));
  built.kept.nullSpace = known;
  return built;
}

}  // namespace Loxos::Details
