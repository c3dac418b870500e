#include "solver/selection/Attempts.hpp"

namespace Loxos::Details {

bool Attempts::run(SetupStrategy& strategy) {
  if (!strategy.isApplicable(latest())) {
    return false;
  }
  const bool works = buildAndTest(strategy);
  if (works) {
    strategy.countResult();
  } else if (strategy.hasFailed()) {
    restorePlainLevels();
  }
  return works;
}

bool Attempts::buildAndTest(SetupStrategy& strategy) {
  stoppedTest_.reset();
  strategy.setStatus({});
  std::optional<Hierarchy> built;
  if (!strategy.succeedsIn([&] { built = strategy.build(*this); }) || !built) {
    return false;
  }
  held_.push_back({*std::exchange(built, std::nullopt), &strategy});
  if (latest()->factorization) {
    return true;  // it has been tested already, since that decides on its precision
  }
  const double good = strategy.goodIterations(*latest());
  return strategy.isTentative() ? testLatest(INFINITY, static_cast<int>(settlingShare * good))
                                : testLatest(good, defaultRestart);
}

bool Attempts::testLatest(double iterationLimit, int mostSteps) {
  Attempt& attempt = held_.back();
  const bool works = attempt.strategy->succeedsIn([&] {
    if (!stoppedTest_) {
      stoppedTest_.emplace(attempt.hierarchy, context_);
    }
    stoppedTest_->run(iterationLimit, mostSteps);
  });
  if (!works || !attempt.hierarchy.prediction.exceedsLimit) {
    stoppedTest_.reset();
  }
  if (!works) {
    held_.pop_back();
  }
  return works;
}

bool Attempts::continueTest() {
  constexpr double riseOfLimit = 1.1;  // each stop costs about a step
  if (!stoppedTest_) {
    return false;
  }
  testLatest(riseOfLimit * latest()->prediction.iterations, defaultRestart);
  return true;
}

void Attempts::finishTest() {
  if (stoppedTest_) {
    testLatest(INFINITY, defaultRestart);
  }
}

template <class Test>
void Attempts::freeIf(const Test& test) {
  stoppedTest_.reset();
  nullSpace_ = nullSpace();
  held_.remove_if(test);
}

void Attempts::freeAgedLevels() {
  freeIf([](const Attempt& attempt) { return attempt.strategy == nullptr; });
}

void Attempts::freePlainLevels() {
  freeAgedLevels();
  const auto isPlain = [](const Attempt& attempt) { return attempt.hierarchy.strategy == Strategy::Plain; };
  for (const Attempt& attempt : held_) {
    if (isPlain(attempt)) {
      freed_.push_back(attempt.strategy);
    }
  }
  freeIf(isPlain);
}

bool Attempts::restorePlainLevels() {
  if (freed_.empty()) {
    return false;
  }
  stoppedTest_.reset();
  std::list<Attempt> later = std::exchange(held_, {});
  for (SetupStrategy* strategy : std::exchange(freed_, {})) {
    buildAndTest(*strategy);
  }
  if (!later.empty()) {
    stoppedTest_.reset();
    held_.splice(held_.end(), later);
  }
  return true;
}

void Attempts::keepLatest() {
  freed_.clear();
  while (held_.size() > 1) {
    held_.pop_front();
  }
}

bool Attempts::keepBest() {
  stoppedTest_.reset();
  freed_.clear();
  const bool hasGood = isGood();
  const Hierarchy* best = nullptr;
  for (auto attempt = held_.rbegin(); attempt != held_.rend(); ++attempt) {
    Hierarchy& rival = attempt->hierarchy;
    // The first steps of a test compare badly, so one that was cut short is run for as long as the other.
    const int steps = best != nullptr && best->prediction.isSettled ? best->prediction.steps : defaultRestart;
    const bool needsLongerTest = !hasGood && rival.prediction.isCutShort() && rival.prediction.steps < steps;
    const bool works = !needsLongerTest || attempt->strategy->succeedsIn(
                                               [&] { testHierarchy(rival, context_, INFINITY, steps); });
    best = works && (best == nullptr || rival.prediction.beats(best->prediction)) ? &rival : best;
  }
  const bool isLatest = best == latest();
  held_.remove_if([&](const Attempt& other) { return &other.hierarchy != best; });
  return isLatest;
}

}  // namespace Loxos::Details
