#include "solver/selection/Selection.hpp"

#include "setup/reuse/Drift.hpp"
#include "solver/selection/Attempts.hpp"
#include "solver/selection/BootstrapStrategy.hpp"
#include "solver/selection/PatchTrial.hpp"
#include "solver/selection/PlainStrategies.hpp"
#include "solver/selection/RichStrategy.hpp"

// Costs are bytes of memory traffic and never times, so that the choice does not depend on the machine's
// load.
namespace Loxos::Details {
namespace {

class Selection {
 public:
  explicit Selection(SetupContext& context) : context_(context) {}

  Hierarchy choose(std::optional<Hierarchy> aged) {
    if (aged) {
      replaceAgedLevels(*std::exchange(aged, std::nullopt));
    }
    tryFirstChoices();
    tryRemedies();
    keepBest();
    bootstrap_.improveToTargetRate(attempts_);
    Hierarchy chosen = attempts_.takeLatest();
    chosen.notes = notes(chosen.isPoor());
    return chosen;
  }

 private:
  const Hierarchy* latest() const { return attempts_.latest(); }

  /// Old rich levels show that plain ones will not do, and find the vectors of new ones sooner.
  void replaceAgedLevels(Hierarchy aged) {
    attempts_.startFrom(std::move(aged));
    if (factorCostsLessThan(rich_.cost()) || (!attempts_.run(rich_) && rich_.hasStalled())) {
      attempts_.run(direct_);
    }
    attempts_.freeAgedLevels();
    if (latest() == nullptr) {  // a rich setup may yet succeed from plain levels
      rich_.setStatus({});
      context_.bootstrapCycles = 0;
    }
  }

  /// What the user has asked for, or else the cheapest that may suit the matrix.
  void tryFirstChoices() {
    if (context_.settings.strategy == Strategy::Direct) {
      attempts_.run(direct_);
    }
    bootstrap_.runAllCycles(attempts_);
    attempts_.runUnlessGood(smoother_);
    attempts_.runUnlessGood(classical_);
    if (!attempts_.isGood() && patchCallsForFactor()) {
      attempts_.run(direct_);
    }
    plain_.runUntilGood(attempts_);
    const bool isRich = latest() != nullptr && latest()->strategy == Strategy::Rich;
    if (context_.settings.asksForRichLevels() && !isRich && attempts_.run(rich_)) {
      attempts_.keepLatest();
    }
  }

  /// Each pass ends a strategy or advances a test.
  void tryRemedies() {
    while (!attempts_.isGood()) {
      if (SetupStrategy* remedy = cheapestRemedy()) {
        attempts_.run(*remedy);
      } else if (!attempts_.continueTest() && !attempts_.restorePlainLevels()) {
        break;
      }
    }
  }

  /// Throws if nothing works.
  void keepBest() {
    attempts_.keepBest();
    if (latest() != nullptr && latest()->prediction.isHopeless() && direct_.isApplicable(latest())) {
      // The comparison has finished a test that was cut short, and shown that the solve may fail.
      tryRemedies();
      attempts_.keepBest();
    }
    if (latest() == nullptr && context_.lackOfMemory) {
      std::rethrow_exception(context_.lackOfMemory);
    }
    if (latest() == nullptr) {
      throw Error("Loxos: no preconditioner could be built for this matrix. " + notes(true));
    }
  }

  /// The cheaper of a rich setup and a factorisation. None if neither applies, or if that is the
  /// factorisation and solving with the latest preconditioner would cost less.
  SetupStrategy* cheapestRemedy() {
    const double solves = costOfSolves();
    const bool mayFactorize = direct_.isApplicable(latest());
    // Rich levels that are too slow to settle are seldom mended by others, which are then the last resort.
    const bool isRichInVain = latest() != nullptr && latest()->strategy == Strategy::Rich &&
                              !latest()->prediction.isSettled && (mayFactorize || solves < INFINITY);
    const double rich = !isRichInVain && rich_.isApplicable(latest()) ? rich_.cost() : INFINITY;
    const double direct = mayFactorize ? direct_.cost(min(rich, solves)) : INFINITY;
    if (rich < direct) {
      return richWouldStall() ? static_cast<SetupStrategy*>(&direct_) : &rich_;
    }
    if (direct < solves) {
      return &direct_;
    }
    if (direct < INFINITY) {
      direct_.setStatus({StrategyStatus::Kind::PassedOver, "it would cost more than the expected solves"});
    }
    return nullptr;
  }

  /// The work of the expected solves with the latest preconditioner, or infinity if they may fail.
  double costOfSolves() const {
    if (latest() == nullptr || latest()->prediction.isHopeless()) {
      return INFINITY;
    }
    // A poor prediction is more often too low than too high, and the more so if the test has not settled.
    constexpr double marginIfSettled = 1.5;
    constexpr double marginIfUnsettled = 3;
    const Prediction& prediction = latest()->prediction;
    return (prediction.isSettled ? marginIfSettled : marginIfUnsettled) * prediction.iterations *
           context_.expectedSolves() * latest()->preconditioner->costOfIteration();
  }

  bool factorCostsLessThan(double budget) {
    return direct_.isApplicable(latest()) && direct_.cost(budget) < budget;
  }

  /// The patch is asked only if a rich setup in vain would add much to the cost of the factorisation.
  bool richWouldStall() {
    constexpr double mostCostOverRich = 4;
    const double rich = rich_.cost();
    return direct_.isApplicable(latest()) && direct_.cost(rich) < mostCostOverRich * rich &&
           rich_.stallsOnPatch();
  }

  /// True if plain levels would be poor, and a factorisation would be their remedy.
  bool patchCallsForFactor() {
    return !context_.settings.asksForRichLevels() && direct_.numResults() == 0 &&
           plain_.isApplicable(latest()) && allowsFactorization(context_, nullptr) &&
           arePlainLevelsPoorOnPatch(context_) && (factorCostsLessThan(rich_.cost()) || richWouldStall());
  }

  std::string notes(bool isResultPoor) const {
    std::string text;
    std::vector<const SetupStrategy*> strategies = plain_.variants();
    strategies.insert(strategies.begin(), {&smoother_, &classical_});
    strategies.insert(strategies.end(), {&bootstrap_, &rich_, &direct_});
    for (const SetupStrategy* strategy : strategies) {
      const std::string note = strategy->note(isResultPoor);
      text += note.empty() ? "" : ' ' + note;
    }
    if (isResultPoor && isMostlySkew_) {
      text +=
          " The skew part of the matrix outweighs the symmetric part, as with strong advection that is not "
          "upwinded. Stabilise or refine the discretisation.";
    }
    return text.erase(0, 1);
  }

  SetupContext& context_;
  bool isMostlySkew_ = context_.preprocessed(MatrixPart::Symmetric).isMostlySkew;
  SmootherStrategy smoother_{context_};
  ClassicalStrategy classical_{context_};
  PlainStrategy plain_{context_};
  BootstrapStrategy bootstrap_{context_};
  DirectStrategy direct_{context_};
  RichStrategy rich_{context_, direct_};
  Attempts attempts_{context_};
};

}  // namespace

Hierarchy chooseHierarchy(SetupContext& context, std::optional<Hierarchy> aged) {
  const Array<double> sketch = sketchOf(context.preprocessed(MatrixPart::Symmetric).finest.A);
  Hierarchy best = Selection(context).choose(std::move(aged));
  best.kept.baseline = {best.prediction.iterations, sketch};
  best.plannedSolves = context.expectedSolves();
  return best;
}

}  // namespace Loxos::Details
