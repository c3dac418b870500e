#pragma once

#include <list>

#include "solver/HierarchyTest.hpp"
#include "solver/selection/SetupStrategy.hpp"

namespace Loxos::Details {

/// Builds and tests preconditioners, and holds those that work until one is chosen. All but the accessors
/// are collective.
class Attempts {
 public:
  explicit Attempts(SetupContext& context) : context_(context) {}

  /// The last preconditioner that was built and is still held, or null.
  const Hierarchy* latest() const { return held_.empty() ? nullptr : &held_.back().hierarchy; }
  /// True if the latest is good enough to end the search.
  bool isGood() const { return !held_.empty() && held_.back().isGood(); }
  /// The null vectors that the levels so far have found. They outlast those levels.
  const NullSpace& nullSpace() const { return latest() != nullptr ? latest()->kept.nullSpace : nullSpace_; }

  /// Holds levels of an earlier setup for the next strategy to learn from. They are never chosen.
  void startFrom(Hierarchy aged) { held_.push_back({std::move(aged), nullptr}); }

  /// Builds and tests, if the strategy applies. Returns whether that gave a working preconditioner. The test
  /// stops as soon as it shows that the result is not good.
  bool run(SetupStrategy& strategy);
  void runUnlessGood(SetupStrategy& strategy) {
    if (!isGood()) {
      run(strategy);
    }
  }

  /// Takes up the latest test where it stopped, until it predicts clearly more iterations. Returns false if
  /// it has already ended.
  bool continueTest();
  /// Takes up the latest test where it stopped, and runs it to its end.
  void finishTest();

  /// Frees the plain levels to make room for a costlier strategy. They are built again if that fails.
  void freePlainLevels();
  /// Builds again what freePlainLevels() has freed. Returns false if there was nothing.
  bool restorePlainLevels();
  /// Frees the levels that startFrom() was given.
  void freeAgedLevels();

  /// Frees all but the latest, and forgets those that were freed before.
  void keepLatest();
  /// Like keepLatest() for the preconditioner that has tested best, if there is any. Returns whether that was
  /// the latest.
  bool keepBest();
  Hierarchy takeLatest() { return std::move(held_.back().hierarchy); }

 private:
  struct Attempt {
    Hierarchy hierarchy;
    SetupStrategy* strategy;  ///< null for aged levels

    bool isGood() const {
      return strategy != nullptr && !hierarchy.prediction.isPoor(strategy->goodIterations(hierarchy));
    }
  };

  bool buildAndTest(SetupStrategy& strategy);
  /// Drops the latest if its test fails.
  bool testLatest(double iterationLimit, int mostSteps);
  template <class Test>
  void freeIf(const Test& test);

  SetupContext& context_;
  std::list<Attempt> held_;
  std::optional<HierarchyTest> stoppedTest_;  ///< of the latest, if it has stopped at its limit
  std::vector<SetupStrategy*> freed_;
  NullSpace nullSpace_;
};

}  // namespace Loxos::Details
