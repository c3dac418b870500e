#pragma once

#include "base/Entrywise.hpp"
#include "setup/bootstrap/Bootstrap.hpp"
#include "setup/rich/RichSetup.hpp"
#include "solver/HierarchyBuilder.hpp"
#include "solver/Inspection.hpp"
#include "solver/ladder/Rung.hpp"

namespace Loxos::Details {

/// One of the paper's bootstrap cycles each time that it is built: update the vectors, and build again.
class BootstrapRung : public Rung {
 public:
  explicit BootstrapRung(SetupContext& context) : Rung(context, "A bootstrap cycle") {}

  Obstacle obstacle(const Hierarchy* latest) override {
    const BootstrapSettings& plan = settings_.setup.bootstrap;
    const bool isWanted = latest == nullptr
                              ? plan.targetRate == 0
                              : latest->strategy == Strategy::Plain && latest->numLevels() > 1 &&
                                    latest->prediction.rate() > plan.targetRate;
    return unless(isWanted && context_.bootstrapCycles < plan.cycles);
  }

  Hierarchy build(const Hierarchy* latest) override {
    const AdmittedMatrix& admitted =
        context_.admitted(latest != nullptr ? latest->part : MatrixPart::Symmetric);
    if (!bootstrap_ && latest == nullptr) {
      bootstrap_.emplace(context_.coarsener(), Levels(1, {admitted.finest, {}, std::nullopt}),
                         context_.startVectors(admitted.finest));
    } else if (!bootstrap_) {
      Levels levels = formLevels(admitted.finest, *latest, context_);
      bootstrap_.emplace(context_.coarsener(), std::move(levels), context_.relaxedVectors(admitted.finest))
          .ascend();
    }
    if (latest != nullptr) {
      const int numKnown = 1 + static_cast<int>(context_.problem.userVectors.size());
      const int numRandom = bootstrap_->finestVectors().relaxed.count - numKnown;
      bootstrap_->learnFrom(quotient(latest->prediction.slowError, admitted.finest.scale),
                            numKnown + context_.bootstrapCycles % numRandom);
    }
    ++context_.bootstrapCycles;
    bootstrap_->cycle();
    HierarchyBuilder builder(context_, admitted, Strategy::Plain);
    std::for_each(bootstrap_->levels().begin(), bootstrap_->levels().end(), builder.sink());
    return builder.finish(bootstrap_->finestVectors());
  }

 private:
  std::optional<Bootstrap> bootstrap_;
};

/// For problems whose nearly null functions relaxation cannot find. It improves all test vectors towards
/// A^-1 noise with the levels at hand, and fits new levels to them.
class RichRung : public Rung {
 public:
  explicit RichRung(SetupContext& context) : Rung(context, "A rich setup") {}

  Obstacle obstacle(const Hierarchy* latest) override {
    if (settings_.strategy == Strategy::Plain) {
      return "\"strategy\" is \"plain\"";
    }
    if (settings_.setup.bootstrap.richCaliber == 0) {
      return "\"bootstrap: rich caliber\" is 0";
    }
    const InterpolationSettings& fit = settings_.setup.interpolation;
    if (settings_.strategy != Strategy::Rich &&
        (fit.caliber != InterpolationSettings().caliber || fit.search != InterpolationSettings().search)) {
      return "it would override \"interpolation: caliber\" and \"interpolation: search\"";
    }
    if (context_.bootstrapCycles >= settings_.setup.bootstrap.cycles) {
      return concat("the ", context_.bootstrapCycles, " \"bootstrap: cycles\" are spent");
    }
    const bool hasLevels =
        latest != nullptr && latest->numLevels() > 1 && latest->inverse->cycle().endsExactly();
    return hasLevels ? Obstacle() : "it needs levels that end in a direct solve";
  }

  double goodIterations() const override { return poorRichIterations; }

  double cost(double /*budget*/) override { return richCost(context_.user().A, context_.expectedSolves()); }

  // Building takes three steps, so that the levels before can be freed after the first, and a factorisation
  // can take over after the second.

  void learnFrom(const Hierarchy& latest) {
    const ScaledMatrix& level = finest(MatrixPart::Whole);
    start_ = {startingVectors(latest.inverse->levelSystemWith(level), level, context_.problem.userVectors,
                              context_.user().ids, settings_.setup.vectors),
              latest.kept.levels.front().nearNull};
    nullSpace_ = latest.kept.nullSpace;
  }

  void coarsenFinest() {
    setup_.emplace(settings_.setup, context_.traffic, finest(MatrixPart::Whole), std::exchange(start_, {}),
                   context_.user().ids, context_.problem.startingSet);
  }
  bool stalls() const { return setup_ && setup_->stalls(); }
  double keptShare() const { return setup_->keptShare(); }
  void discard() { setup_.reset(); }

  Hierarchy build(const Hierarchy* /*latest*/) override {
    ++context_.bootstrapCycles;
    HierarchyBuilder builder(context_, context_.takeAdmitted(MatrixPart::Whole), Strategy::Rich);
    Hierarchy built = builder.finish(std::exchange(setup_, std::nullopt)->descend(builder.sink()));
    built.kept.nullSpace = nullSpace_;
    return built;
  }

 private:
  RichStart start_;
  NullSpace nullSpace_;
  std::optional<RichSetup> setup_;
};

}  // namespace Loxos::Details
