#include "base/Entrywise.hpp"
#include "base/Random.hpp"
#include "base/Text.hpp"
#include "krylov/InverseIteration.hpp"
#include "setup/bootstrap/Bootstrap.hpp"
#include "setup/bootstrap/RichSettings.hpp"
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
    if (!bootstrap_) {
      bootstrap_.emplace(context_.coarsener(),
                         latest != nullptr ? formLevels(admitted.finest, *latest, context_)
                                           : Levels{{admitted.finest, {}, std::nullopt}},
                         latest != nullptr ? relaxedVectorsOn(admitted.finest, context_)
                                           : context_.startVectors(admitted.finest));
      latest != nullptr ? bootstrap_->ascend() : void();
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
  RichRung(SetupContext& context, int& cycles) : Rung(context), cycles_(cycles) {}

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
    const SetupSettings settings = richSettings(context_.settings.setup);
    AdmittedMatrix admitted = context_.takeAdmitted(MatrixPart::Whole);
    if (!context_.comm().hasRoomFor(RichTuning::bytesHeld * admitted.finest.A.rows.numEntries() +
                                    20.0 * RichTuning::vectorsPerPoint * settings.interpolation.caliber *
                                        admitted.finest.numRows())) {
      throw SetupFailure("it needs more memory than is free");
    }
    TestVectors vectors = improvedVectors(*latest, admitted.finest, 0, settings.vectors.count);
    const int first = blockWidth * static_cast<int>(iterates_.size());
    if (const int needed =
            vectorsNeeded(admitted.finest, vectors, latest->kept.levels[0].splitting->isCoarse, settings);
        needed > first) {
      vectors = improvedVectors(*latest, admitted.finest, first, needed);
    }
    HierarchyBuilder builder(context_, admitted, Strategy::Rich);
    descend(makeCoarsener(settings, context_.problem.startingSet, context_.traffic),
            std::exchange(admitted.finest, {}), vectors, SpentVectors::Keep, builder.sink());
    Hierarchy built = builder.finish();
    built.kept.vectors = {vectors, admitted.frame.scale};
    built.kept.nullSpace = latest->kept.nullSpace;
    return built;
  }

 private:
  /// Improves the iterates from `first` on, with new ones up to `count`. That needs double precision, since
  /// they are up to 1e10 times their residuals.
  TestVectors improvedVectors(const Hierarchy& latest, const ScaledMatrix& finest, int first, int count) {
    const LinearSystem system = latest.inverse->levelSystemWith(finest);
    const VectorSpace space(finest.A, blockWidth);
    const RowIds& ids = context_.user().ids;
    const auto ones = space.tabulate([](int, int) { return 1.0; });
    while (static_cast<int>(iterates_.size()) * blockWidth < count) {
      iterates_.push_back(space.zero());
    }
    for (; first < static_cast<int>(iterates_.size()) * blockWidth; first += blockWidth) {
      const auto noise = space.tabulate([&, seed = context_.settings.setup.vectors.seed](int i, int c) {
        return PointRandom(seed, ids.fromZero(i))(first + c);
      });
      improveSolution({system, space, noise, ones}, iterates_[first / blockWidth], RichTuning::steps);
    }
    return richTestVectors(finest, iterates_, latest.kept.levels.front().nearNull,
                           context_.problem.userVectors);
  }

  int& cycles_;
  std::vector<Array<double>> iterates_;  ///< blockWidth vectors in each, row by row
};

}  // namespace

std::unique_ptr<Rung> bootstrapRung(SetupContext& context, int& cycles) {
  return std::make_unique<BootstrapRung>(context, cycles);
}

std::unique_ptr<Rung> richRung(SetupContext& context, int& cycles) {
  return std::make_unique<RichRung>(context, cycles);
}

}  // namespace Loxos::Details
