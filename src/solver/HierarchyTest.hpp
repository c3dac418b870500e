#pragma once

#include "solver/Hierarchy.hpp"

namespace Loxos::Details {

/// The one test of whatever was built: the Krylov method on the user's matrix, towards a known solution.
/// It sets the hierarchy's prediction, and projects out the null vectors that it finds. Collective.
class HierarchyTest {
 public:
  HierarchyTest(Hierarchy& hierarchy, SetupContext& context);
  ~HierarchyTest();
  HierarchyTest(const HierarchyTest&) = delete;
  HierarchyTest& operator=(const HierarchyTest&) = delete;

  /// Stops early once it expects more iterations than the limit, and a further call then goes on from there.
  /// Throws SetupFailure if the method breaks down.
  void run(double iterationLimit, int mostSteps);
  /// Runs the test without a search for null vectors, and without a change to the hierarchy.
  Prediction runAside(int mostSteps);

 private:
  class State;

  std::unique_ptr<State> state_;
};

inline void testHierarchy(Hierarchy& hierarchy, SetupContext& context, double iterationLimit = INFINITY,
                          int mostSteps = defaultRestart) {
  HierarchyTest(hierarchy, context).run(iterationLimit, mostSteps);
}

/// Runs the test once more after the setup, for up to `mostSteps`. It changes nothing. Collective.
Prediction testAtLength(Hierarchy& hierarchy, SetupContext& context, int mostSteps);

}  // namespace Loxos::Details
