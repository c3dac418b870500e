#include "solver/ladder/Ladder.hpp"

#include <list>

#include "solver/ladder/BootstrapRungs.hpp"
#include "solver/ladder/DirectRung.hpp"
#include "solver/ladder/PatchTrial.hpp"
#include "solver/ladder/PlainRungs.hpp"

namespace Loxos::Details {
namespace {

class Ladder {
 public:
  explicit Ladder(SetupContext& context) : context_(context) {}

  /// The whole decision. A rung that does not apply, or that fails, is passed over.
  Hierarchy climb(std::optional<Hierarchy> aged) {
    const Settings& settings = context_.settings;
    if (aged) {  // it finds the vectors of a rich setup sooner than plain levels would
      built_.push_back({*std::exchange(aged, std::nullopt), nullptr});
      if (!factorizeIfCheaperThanRich()) {
        enrich();
      }
      if (built_.empty()) {  // it may yet succeed from plain levels
        rich_.reopen();
        context_.bootstrapCycles = 0;
      }
    } else if (settings.strategy == Strategy::Direct) {
      attempt(direct_);
    }
    while (settings.setup.bootstrap.targetRate == 0 && attempt(bootstrap_)) {
      keepOnly(built_.back());  // the paper's setup runs all of its cycles
    }
    attempt(smoother_);
    attemptUnlessGood(classical_);
    if (!isGood_ && plain_.isOpen(latest()) && !direct_.obstacle(nullptr) && patch_.arePlainLevelsPoor()) {
      // The levels of the whole matrix would be slower still.
      if (!factorizeIfCheaperThanRich()) {
        factorizeIfRichWouldStall();
      }
    }
    attemptUnlessGood(symmetricPart_);
    if (!attemptUnlessGood(plain_)) {
      attempt(plainInDouble_);  // rounding to single precision can make the cycle indefinite
    }
    const bool isRich = !built_.empty() && latest()->strategy == Strategy::Rich;
    if (settings.strategy == Strategy::Rich && !isRich && enrich()) {
      freedRungs_.clear();
    }
    while (const Rung* remedy = isGood_ ? nullptr : remedyFor(latest())) {
      if (remedy == &direct_) {
        factorize();
      } else if (!factorizeIfRichWouldStall()) {
        enrich();
      }
    }
    if (!isGood_) {
      rebuildFreedLevels();
    }
    keepOnlyTheBest();
    // Its test may have been cut short for a rung that then failed.
    if (latest()->prediction.isHopeless() && direct_.isOpen(latest())) {
      factorize();
      keepOnlyTheBest();
    }
    // While the rate misses a target that the user has set.
    while (attempt(bootstrap_) && keepOnlyTheBest()) {
    }
    built_.back().notes = notes(latest()->isPoor());
    return std::move(built_.back());
  }

 private:
  struct Built : Hierarchy {
    Rung* rung;  ///< null for the aged levels of an earlier setup
  };

  const Hierarchy* latest() const { return built_.empty() ? nullptr : &built_.back(); }

  /// The cheaper of a rich setup and a factorisation, unless the present solves beat the factorisation.
  const Rung* remedyFor(const Hierarchy* present) {
    const bool mayFail = present == nullptr || present->prediction.isHopeless();
    // A poor prediction is more often too low than too high, and the more so if the test has not settled.
    const double solves = mayFail
                              ? INFINITY
                              : (present->prediction.isSettled ? 1.5 : 3) * context_.expectedSolves() *
                                    present->prediction.iterations * present->inverse->bytesPerIteration();
    const bool factorizes = direct_.isOpen(present);
    // Rich levels that are too slow to settle are seldom mended by others.
    const bool isRichInVain = present != nullptr && present->strategy == Strategy::Rich &&
                              !present->prediction.isSettled && (factorizes || !mayFail);
    const double rich = !isRichInVain && rich_.isOpen(present) ? rich_.cost(solves) : INFINITY;
    const double direct = factorizes ? direct_.cost(smaller(rich, solves)) : INFINITY;
    if (rich < direct) {
      return &rich_;
    }
    if (direct >= solves && direct < INFINITY) {
      direct_.passOver("it would cost more than the expected solves");
    }
    return direct < solves ? &direct_ : nullptr;
  }

  bool factorizeIfCheaperThanRich() {
    const double rich = rich_.cost(INFINITY);
    return direct_.isOpen(latest()) && direct_.cost(rich) < rich && factorize();
  }

  /// Asks the patch once, and only if a rich setup in vain would add much to the cost of the factor.
  bool factorizeIfRichWouldStall() {
    constexpr double mostCostOverRich = 4;
    const double rich = rich_.cost(INFINITY);
    return direct_.isOpen(latest()) && direct_.cost(rich) < mostCostOverRich * rich &&
           !std::exchange(hasTriedRichOnPatch_, true) && patch_.doesRichCoarseningStall() &&
           factorizeAfterStall();
  }

  bool factorizeAfterStall() {
    rich_.discard();
    const bool works = factorize();
    if (works) {
      rich_.end("was not taken: no local interpolation fits the smooth error");
    }
    return works;
  }

  /// Frees the levels that the factor is to replace. Returns whether it works.
  bool factorize() {
    if (latest() != nullptr) {
      direct_.learnFrom(*latest());
    }
    freeLevelsIf(
        [&](const Built& built) { return built.rung == nullptr || built.strategy == Strategy::Plain; });
    const bool works = buildAndTest(direct_);
    if (!works || !isGood_) {
      rebuildFreedLevels();
    }
    return works;
  }

  /// Builds rich levels, or a factorisation if their coarsening stalls. Returns whether either works.
  bool enrich() {
    const bool hasStarted = rich_.isOpen(latest()) && rich_.succeedsIn([&] { rich_.learnFrom(*latest()); });
    freeLevelsIf([&](const Built& built) {
      return built.rung == nullptr || (hasStarted && built.strategy == Strategy::Plain);
    });
    if (hasStarted && rich_.succeedsIn([&] { rich_.coarsenFinest(); })) {
      if (rich_.stalls() && direct_.isOpen(latest())) {
        return factorizeAfterStall() || enrich();  // slow levels may still be better than none
      }
      if (buildAndTest(rich_)) {
        return true;
      }
    }
    rebuildFreedLevels();
    return false;
  }

  template <class Test>
  void freeLevelsIf(const Test& test) {
    for (const Built& built : built_) {
      if (test(built) && built.rung != nullptr) {
        freedRungs_.push_back(built.rung);
      }
    }
    built_.remove_if(test);
  }

  /// For the rare case that what replaced them is no good. They take their old places, before the others.
  void rebuildFreedLevels() {
    std::list<Built> later = std::exchange(built_, {});
    for (Rung* rung : std::exchange(freedRungs_, {})) {
      buildAndTest(*rung);
    }
    isGood_ = isGood_ && later.empty();
    built_.splice(built_.end(), later);
  }

  /// Builds and tests the rung. Returns whether that gave a working preconditioner.
  bool attempt(Rung& rung) { return rung.isOpen(latest()) && buildAndTest(rung); }

  bool buildAndTest(Rung& rung) {
    return rung.succeedsIn([&] {
      Hierarchy next = rung.build(latest());
      const bool precedesPlain = &rung == &smoother_ || &rung == &classical_ || &rung == &symmetricPart_;
      // The symmetric part must do well, since the asymmetry may be all that holds it back.
      const bool mustDoWell = precedesPlain && next.part == MatrixPart::Symmetric;
      const double good =
          mustDoWell ? smaller(rung.goodIterations(), poorIterations / 2) : rung.goodIterations();
      const auto callsForRemedy = [&](double iterations) {
        next.prediction = {iterations};
        return iterations > good && !precedesPlain && remedyFor(&next) != nullptr;
      };
      if (!next.factorization) {
        testHierarchy(next, context_, callsForRemedy,
                      precedesPlain ? static_cast<int>(settlingShare * good) : defaultRestart);
      }
      built_.push_back({std::move(next), &rung});
      isGood_ = latest()->prediction.isSettled && latest()->prediction.iterations <= good;
    });
  }

  bool attemptUnlessGood(Rung& rung) { return isGood_ || attempt(rung); }

  void keepOnly(const Hierarchy& chosen) {
    built_.remove_if([&](const Hierarchy& other) { return &other != &chosen; });
  }

  /// Returns whether that is the latest. Tests that were cut short for a remedy are taken up again, since
  /// their first steps compare badly.
  bool keepOnlyTheBest() {
    const Hierarchy* best = nullptr;
    for (auto rival = built_.rbegin(); rival != built_.rend(); ++rival) {
      const int steps =
          best != nullptr && best->prediction.isSettled ? best->prediction.steps : defaultRestart;
      Rung& rung = rival->strategy == Strategy::Rich ? static_cast<Rung&>(rich_) : plain_;
      const bool works = isGood_ || !rival->prediction.isCutShort() || rival->prediction.steps >= steps ||
                         rung.succeedsIn([&] { testHierarchy(*rival, context_, {}, steps); });
      best = works && (best == nullptr || rival->prediction.beats(best->prediction)) ? &*rival : best;
    }
    if (best == nullptr && context_.lackOfMemory) {
      std::rethrow_exception(context_.lackOfMemory);
    }
    if (best == nullptr) {
      throw Error("Loxos: no preconditioner could be built for this matrix. " + notes(true));
    }
    const bool isLatest = best == latest();
    keepOnly(*best);
    return isLatest;
  }

  std::string notes(bool isPoor) const {
    std::string text = smoother_.note(isPoor) + classical_.note(isPoor) + symmetricPart_.note(isPoor) +
                       plain_.note(isPoor) + plainInDouble_.note(isPoor) + bootstrap_.note(isPoor) +
                       rich_.note(isPoor) + direct_.note(isPoor);
    if (isPoor && isMostlySkew_) {
      text +=
          " The skew part of the matrix outweighs the symmetric part, as with strong advection that is not "
          "upwinded. Stabilise or refine the discretisation.";
    }
    return text.erase(0, 1);
  }

  SetupContext& context_;
  bool isMostlySkew_ = context_.admitted(MatrixPart::Symmetric).isMostlySkew;
  SmootherRung smoother_{context_};
  ClassicalRung classical_{context_};
  PlainRung symmetricPart_{context_, "The setup on the symmetric part", MatrixPart::Symmetric};
  PlainRung plain_{context_, "The plain setup", MatrixPart::Whole};
  PlainRung plainInDouble_{context_, "The plain setup in double precision", MatrixPart::Whole,
                           Precision::Double};
  BootstrapRung bootstrap_{context_};
  RichRung rich_{context_};
  DirectRung direct_{context_};
  PatchTrial patch_{context_};
  bool hasTriedRichOnPatch_ = false;
  std::list<Built> built_;  ///< all that work, until one is chosen
  std::vector<Rung*> freedRungs_;
  bool isGood_ = false;  ///< the last of them is
};

}  // namespace

Hierarchy climbLadder(SetupContext& context, std::optional<Hierarchy> aged) {
  const Array<double> sketch = sketchOf(context.admitted(MatrixPart::Symmetric).finest.A);
  Hierarchy best = Ladder(context).climb(std::move(aged));
  best.kept.baseline = {best.prediction.iterations, sketch};
  best.plannedSolves = context.expectedSolves();
  return best;
}

}  // namespace Loxos::Details
