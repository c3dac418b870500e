#include <cstdlib>
#include <iostream>

#include "support/RandomMedia.hpp"

// LOXOS_TEST_SEEDS and LOXOS_TEST_FIRST_SEED choose a longer run, or another one.
namespace Loxos::Testing {
namespace {

/// Ten times the bound on the estimate, at the default tolerance.
constexpr double smallError = 1e-3;
/// A direct solve with a larger error is itself too near that bound to be called right.
constexpr double soundDirectError = 1e-5;

int fromEnvironment(const char* name, int otherwise) {
  const char* value = std::getenv(name);
  return value != nullptr ? std::stoi(value) : otherwise;
}

struct Counts {
  int solves = 0;
  int byLevels = 0;
  int reused = 0;
  int converged = 0;
  int limitedByRounding = 0;
  int wrongCalledRight = 0;
  int rightCalledWrong = 0;
  double worstError = 0;  ///< of those that converged
};

void judge(const Medium& medium, const Rows& A, const CSolver& M, const Values& b, Counts& counts) {
  const Values exact = medium.solveDirectly<long double>(b);
  const double directError = medium.distance(medium.solveDirectly<double>(b), exact);
  const CSolver::Solution solution = M.attempt(ownPartOf(A, b));
  const double error = medium.distance(wholeOf(A, solution.x), exact);
  const bool isWrongCalledRight = solution.converged == 1 && !(error <= smallError);
  const bool isRightCalledWrong =
      solution.converged == 0 && error <= directError && directError <= soundDirectError;
  EXPECT_FALSE(isWrongCalledRight || isRightCalledWrong)
      << "the error is " << error << ", its estimate " << solution.estimated_error
      << ", and the direct solve's " << directError << ", after " << solution.iterations << " iterations. "
      << solution.message << '\n'
      << M.table();
  ++counts.solves;
  counts.byLevels += M.figure("levels") > 1 ? 1 : 0;
  counts.reused += static_cast<int>(M.figure("reused_setup"));
  counts.converged += solution.converged;
  counts.limitedByRounding += solution.limited_by_rounding;
  counts.wrongCalledRight += isWrongCalledRight ? 1 : 0;
  counts.rightCalledWrong += isRightCalledWrong ? 1 : 0;
  counts.worstError = std::max(counts.worstError, solution.converged == 1 ? error : 0.0);
}

TEST(VerdictProperty, ConvergedMeansRightAndRightMeansConverged) {
  const AllowFactorisation allowed;
  const int first = fromEnvironment("LOXOS_TEST_FIRST_SEED", 0);
  Counts counts;
  for (int seed = first; seed < first + fromEnvironment("LOXOS_TEST_SEEDS", 40); ++seed) {
    RandomMedia random(seed);
    Medium medium = random.first();
    CSolver M;
    for (int step = 0; step < 3; ++step) {
      SCOPED_TRACE("seed " + std::to_string(seed) + ", step " + std::to_string(step));
      const Rows A = medium.matrix();
      EXPECT_NO_THROW(judge(medium, A, M.setUp(A), random.source(medium), counts));
      random.change(medium);
    }
  }
  EXPECT_GT(counts.byLevels, counts.solves / 2) << "or else this tests little of multigrid";
  EXPECT_GT(counts.converged, 0.9 * counts.solves);
  std::cout << counts.solves << " solves, " << counts.byLevels << " by multigrid, " << counts.reused
            << " reused; " << counts.converged << " converged, " << counts.limitedByRounding
            << " limited by rounding, with errors up to " << counts.worstError << "; "
            << counts.wrongCalledRight << " wrong called right, " << counts.rightCalledWrong
            << " right called wrong\n";
}

}  // namespace
}  // namespace Loxos::Testing
