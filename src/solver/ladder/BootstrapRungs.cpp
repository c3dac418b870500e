#include "base/Entrywise.hpp"
#include "base/Text.hpp"
#include "setup/bootstrap/Bootstrap.hpp"
#include "setup/bootstrap/RichSetup.hpp"
#include "solver/HierarchyBuilder.hpp"
#include "solver/Inspection.hpp"
#include "solver/ladder/Rung.hpp"

namespace Loxos::Details {
namespace {

/// Test the method, update the vectors, build again.
class BootstrapRung : public Rung {
 public:
  BootstrapRung(SetupContext& context, int& cycles) : Rung(context), cycles_(cycles) {}

  const char* name() const override { return "A bootstrap cycle"; }

  std::optional<std::string> obstacle(const Hierarchy* latest) override {
    const BootstrapSettings& plan = context_.settings.setup.bootstrap;
    const bool isWanted = latest == nullptr
                              ? plan.targetRate == 0
                              : latest->strategy == Strategy::Plain && latest->numLevels() > 1 &&
                                    latest->prediction.rate > plan.targetRate;
    return isWanted && cycles_ < plan.cycles ? std::nullopt : std::optional<std::string>("");
  }

  Hierarchy build(const Hierarchy* latest) override {
    const AdmittedMatrix& admitted =
        context_.admitted(latest != nullptr ? latest->part : MatrixPart::Symmetric);
    if (!bootstrap_ && latest == nullptr) {
      bootstrap_.emplace(context_.coarsener(), Levels(1, {admitted.finest, {}, std::nullopt}),
                         context_.startVectors(admitted.finest));
    } else if (!bootstrap_) {
      Levels levels = formLevels(admitted.finest, *latest, context_);
      bootstrap_.emplace(context_.coarsener(), std::move(levels), relaxedVectorsOn(admitted.finest, context_))
          .ascend();
    }
    if (latest != nullptr) {
      const int numKnown = 1 + static_cast<int>(context_.problem.userVectors.size());
      bootstrap_->learnFrom(quotient(latest->prediction.slowError, admitted.finest.scale),
                            numKnown + cycles_ % (bootstrap_->finestVectors().relaxed.count - numKnown));
    }
    ++cycles_;
    bootstrap_->cycle();
    HierarchyBuilder builder(context_, admitted, Strategy::Plain);
    std::for_each(bootstrap_->levels().begin(), bootstrap_->levels().end(), builder.sink());
    Hierarchy built = builder.finish();
    built.kept.vectors = {bootstrap_->finestVectors(), admitted.frame.scale};
    return built;
  }

 private:
  int& cycles_;
  std::optional<Bootstrap> bootstrap_;
};

/// For problems whose nearly null functions relaxation cannot find. It improves all test vectors towards
/// A^-1 noise with the levels at hand, and fits new levels to them.
class RichRung : public Rung {
 public:
  RichRung(SetupContext& context, int& cycles, CheaperRung tryCheaper)
      : Rung(context), cycles_(cycles), tryCheaper_(std::move(tryCheaper)) {}

  const char* name() const override { return "A rich setup"; }

  std::optional<std::string> obstacle(const Hierarchy* latest) override {
    const Settings& settings = context_.settings;
    if (settings.strategy == Strategy::Plain) {
      return "\"strategy\" is \"plain\"";
    }
    if (settings.setup.bootstrap.richCaliber == 0) {
      return "\"bootstrap: rich caliber\" is 0";
    }
    const InterpolationSettings& fit = settings.setup.interpolation;
    if (settings.strategy != Strategy::Rich &&
        (fit.caliber != InterpolationSettings().caliber || fit.search != InterpolationSettings().search)) {
      return "it would override \"interpolation: caliber\" and \"interpolation: search\"";
    }
    if (cycles_ >= settings.setup.bootstrap.cycles) {
      return concat("the ", cycles_, " \"bootstrap: cycles\" are spent");
    }
    if (latest == nullptr || latest->numLevels() == 1 || !latest->inverse->cycle().endsExactly()) {
      return "it needs levels that end in a direct solve";
    }
    return std::nullopt;
  }

  double cost(double /*budget*/) override {
    const double entries = context_.comm().sum(context_.user().A.rows.numEntries());
    return (RichTuning::bytesToBuild + context_.settings.coarsest.expectedSolves * RichTuning::bytesToSolve) *
           entries;
  }

  Hierarchy build(const Hierarchy* latest) override {
    ++cycles_;
    AdmittedMatrix admitted = context_.takeAdmitted(MatrixPart::Whole);
    if (!context_.comm().hasRoomFor(RichTuning::bytesHeld * admitted.finest.A.rows.numEntries() +
                                    20.0 * RichTuning::vectorsPerPoint * settings_.interpolation.caliber *
                                        admitted.finest.numRows())) {
      throw SetupFailure("it needs more memory than is free");
    }
    // Rows that fit poorly become coarse or slow the cycle, so the cost rises with the misfit.
    const auto review = [&](const TrialFit& trial) {
      if (trial.isPoor && tryCheaper_(cost(0) * trial.usualMisfit / InterpolationSettings().tolerance)) {
        throw SetupFailure("no local interpolation fits the smooth error");
      }
    };
    TestVectors vectors = richVectors(latest->inverse->levelSystemWith(admitted.finest), admitted.finest,
                                      latest->kept.levels.front(), context_.problem.userVectors,
                                      context_.user().ids, settings_, review);
    HierarchyBuilder builder(context_, admitted, Strategy::Rich);
    descend(makeCoarsener(settings_, context_.problem.startingSet, context_.traffic),
            std::exchange(admitted.finest, {}), vectors, SpentVectors::Keep, builder.sink());
    Hierarchy built = builder.finish();
    built.kept.vectors = {vectors, admitted.frame.scale};
    built.kept.nullSpace = latest->kept.nullSpace;
    return built;
  }

 private:
  int& cycles_;
  CheaperRung tryCheaper_;
  SetupSettings settings_ = richSettings(context_.settings.setup);
};

}  // namespace

std::unique_ptr<Rung> bootstrapRung(SetupContext& context, int& cycles) {
  return std::make_unique<BootstrapRung>(context, cycles);
}

std::unique_ptr<Rung> richRung(SetupContext& context, int& cycles, CheaperRung tryCheaper) {
  return std::make_unique<RichRung>(context, cycles, std::move(tryCheaper));
}

}  // namespace Loxos::Details
