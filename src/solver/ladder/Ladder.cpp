#include "solver/ladder/Ladder.hpp"

#include "solver/HierarchyTest.hpp"
#include "solver/ladder/Rung.hpp"
#include "solver/ladder/Verdicts.hpp"

namespace Loxos::Details {
namespace {

class Ladder {
 public:
  explicit Ladder(SetupContext& context)
      : context_(context), verdicts_(context.admitted(MatrixPart::Symmetric)) {}

  /// The whole decision. A rung that does not apply, or that fails, is passed over.
  Hierarchy climb(std::optional<Hierarchy> aged) {
    const Settings& settings = context_.settings;
    if (aged) {  // it finds the vectors of a rich setup sooner than plain levels would
      built_.push_back(*std::exchange(aged, std::nullopt));
      attempt(*rich_);
      built_.erase(built_.begin());
    } else if (settings.strategy == Strategy::Direct) {
      attempt(*direct_);
    } else if (!direct_->obstacle(nullptr) && isSlowOnPatch(context_)) {
      factorizeIfCheaperThan(rich_->cost(0));  // the levels of the whole matrix would be slower still
    }
    while (settings.setup.bootstrap.targetRate == 0 && attempt(*bootstrap_)) {
      built_.erase(built_.begin(), built_.end() - 1);  // the paper's setup runs all of its cycles
    }
    for (Rung* rung : {smoother_.get(), symmetricPart_.get(), plain_.get()}) {
      if (!isGood_) {
        attempt(*rung);
      }
    }
    if (settings.strategy == Strategy::Rich && (built_.empty() || latest()->strategy != Strategy::Rich) &&
        attempt(*rich_)) {
      built_.erase(built_.begin(), built_.end() - 1);
    }
    while (Rung* remedy = isGood_ ? nullptr : remedyFor(latest())) {
      attempt(*remedy);
    }
    keepOnlyTheBest();
    while (attempt(*bootstrap_)) {  // while the rate misses a target that the user has set
      const Inverse* newest = latest()->inverse.get();
      keepOnlyTheBest();
      if (latest()->inverse.get() != newest) {
        break;
      }
    }
    Hierarchy& best = built_.front();
    best.bootstrapCycles = cycles_;
    best.notes = verdicts_.notes(best.isPoor());
    return std::move(best);
  }

 private:
  const Hierarchy* latest() const { return built_.empty() ? nullptr : &built_.back(); }

  bool factorizeIfCheaperThan(double cost) {
    return verdicts_.allows(*direct_, latest()) && direct_->cost(cost) < cost && attempt(*direct_);
  }

  /// The cheaper of a rich setup and a factorisation, unless the present solves beat the factorisation.
  Rung* remedyFor(const Hierarchy* present) {
    const bool mayFail = present == nullptr || present->prediction.isHopeless();
    // A poor prediction is more often too low than too high, so half is added.
    const double solves = mayFail ? INFINITY
                                  : 1.5 * context_.settings.coarsest.expectedSolves *
                                        present->prediction.iterations * present->bytesPerIteration();
    const bool factorizes = verdicts_.allows(*direct_, present);
    // Rich levels that are too slow to settle are seldom mended by others.
    const bool isRichInVain = present != nullptr && present->strategy == Strategy::Rich &&
                              !present->prediction.isSettled && (factorizes || !mayFail);
    const double rich = !isRichInVain && verdicts_.allows(*rich_, present) ? rich_->cost(solves) : INFINITY;
    const double direct = factorizes ? direct_->cost(smaller(rich, solves)) : INFINITY;
    if (rich < direct) {
      return rich_.get();
    }
    if (factorizes && direct >= solves) {
      verdicts_.noteObstacle(*direct_, "it would cost more than the expected solves");
    }
    return direct < solves ? direct_.get() : nullptr;
  }

  /// Builds and tests the rung. Returns whether that gave a working preconditioner.
  bool attempt(Rung& rung) {
    if (!verdicts_.allows(rung, latest())) {
      return false;
    }
    const bool precedesPlain = &rung == smoother_.get() || &rung == symmetricPart_.get();
    const std::exception_ptr failure = tryToBuild(context_.comm(), [&] {
      Hierarchy next = rung.build(latest());
      const auto callsForRemedy = [&](double iterations) {
        next.prediction = {iterations};
        return iterations > rung.goodIterations() && !precedesPlain && remedyFor(&next) != nullptr;
      };
      testHierarchy(next, context_, callsForRemedy,
                    precedesPlain ? static_cast<int>(settlingShare * rung.goodIterations()) : defaultRestart);
      const bool isGood = next.prediction.isSettled && next.prediction.iterations <= rung.goodIterations();
      built_.push_back(std::move(next));
      isGood_ = isGood;
    });
    if (failure || &rung == direct_.get()) {
      verdicts_.noteEnd(rung, failure);
    }
    return !failure;
  }

  /// Tests that were cut short for a remedy are taken up again, since their first steps compare badly.
  void keepOnlyTheBest() {
    Hierarchy* best = nullptr;
    for (auto rival = built_.rbegin(); rival != built_.rend(); ++rival) {
      const Prediction& own = rival->prediction;
      const int steps =
          best != nullptr && best->prediction.isSettled ? best->prediction.steps : defaultRestart;
      if (!isGood_ && !own.isSettled && own.steps < steps) {
        if (const auto failure =
                tryToBuild(context_.comm(), [&] { testHierarchy(*rival, context_, {}, steps); })) {
          verdicts_.noteEnd(rival->strategy == Strategy::Rich ? *rich_ : *plain_, failure);
          continue;
        }
      }
      best = best == nullptr || own.beats(best->prediction) ? &*rival : best;
    }
    if (best == nullptr) {
      verdicts_.refuse();
    }
    Hierarchy kept = std::move(*best);
    built_.clear();
    built_.push_back(std::move(kept));
  }

  SetupContext& context_;
  Verdicts verdicts_;
  int cycles_ = 0;
  std::unique_ptr<Rung> smoother_ = smootherRung(context_);
  std::unique_ptr<Rung> symmetricPart_ = plainRung(context_, MatrixPart::Symmetric);
  std::unique_ptr<Rung> plain_ = plainRung(context_, MatrixPart::Whole);
  std::unique_ptr<Rung> bootstrap_ = bootstrapRung(context_, cycles_);
  std::unique_ptr<Rung> rich_ =
      richRung(context_, cycles_, [this](double cost) { return factorizeIfCheaperThan(cost); });
  std::unique_ptr<Rung> direct_ = directRung(context_);
  std::vector<Hierarchy> built_;  ///< all that work, until one is chosen
  bool isGood_ = false;           ///< the last of them is
};

}  // namespace

Hierarchy climbLadder(SetupContext& context, std::optional<Hierarchy> aged) {
  const Array<double> sketch = sketchOf(context.admitted(MatrixPart::Symmetric).finest.A);
  Hierarchy best = Ladder(context).climb(std::move(aged));
  best.kept.baseline = {best.prediction.iterations, sketch};
  return best;
}

}  // namespace Loxos::Details
