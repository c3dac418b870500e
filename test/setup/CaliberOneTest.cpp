#include <array>
#include <cmath>

#include "support/CoreFixtures.hpp"

// At angle 0 and epsilon 0 the paper's problem is copies of the Laplacian on a line. For 32 points it prints
// a two-grid rate of 0.18 with caliber 1, and 0.35 of the points coarse. No code of Loxos has a part in this
// test.
namespace Loxos::Testing {
namespace {

constexpr int linePoints = 32;
constexpr int linePointsKept = 12;

/// With a zero at either end.
using Line = std::array<double, linePoints + 2>;

/// Each point interpolates from one coarse point. These are numbered from 1, in their order along the line.
struct CaliberOne {
  std::array<int, linePoints + 2> source{};
  Line weight{};
};

double laplacianAt(const Line& e, int i) {
  return 2 * e[i] - e[i - 1] - e[i + 1];
}

/// Two sweeps, each forward and backward, which is the reading that favours the paper.
void smoothLine(Line& e) {
  for (int pass = 0; pass < 4; ++pass) {
    for (int k = 1; k <= linePoints; ++k) {
      const int i = pass % 2 == 0 ? k : linePoints + 1 - k;
      e[i] -= laplacianAt(e, i) / 2;
    }
  }
}

/// e -= P (P^T A P)^-1 P^T A e, where the coarse matrix is tridiagonal.
void correctLine(const CaliberOne& P, Line& e) {
  Line diagonal{};
  Line toNext{};
  Line x{};
  for (int i = 1; i <= linePoints; ++i) {
    const int c = P.source[i];
    const double coupling = -P.weight[i] * P.weight[i + 1];
    diagonal[c] += 2 * P.weight[i] * P.weight[i] + (P.source[i + 1] == c ? 2 * coupling : 0);
    toNext[c] = P.source[i + 1] == c ? 0 : coupling;
    x[c] += P.weight[i] * laplacianAt(e, i);
  }
  for (int c = 1; c < linePointsKept; ++c) {
    diagonal[c + 1] -= toNext[c] * toNext[c] / diagonal[c];
    x[c + 1] -= toNext[c] * x[c] / diagonal[c];
  }
  for (int c = linePointsKept; c >= 1; --c) {
    x[c] = (x[c] - toNext[c] * x[c + 1]) / diagonal[c];
  }
  for (int i = 1; i <= linePoints; ++i) {
    e[i] -= P.weight[i] * x[P.source[i]];
  }
}

/// By the power method in the energy norm, which can only fall short of the true rate.
double twoGridRate(const CaliberOne& P) {
  Line e{};
  for (int i = 1; i <= linePoints; ++i) {
    e[i] = i + noiseAt(0, i);
  }
  double before = 0;
  double energy = 0;
  for (int cycle = 0; cycle < 20; ++cycle) {
    smoothLine(e);
    correctLine(P, e);
    smoothLine(e);
    before = std::exchange(energy, 0.0);
    for (int i = 1; i <= linePoints; ++i) {
      energy += e[i] * laplacianAt(e, i);
    }
  }
  return std::sqrt(energy / before);
}

/// A random search, which changes the weights, and now and then hands a point to the next coarse point.
double leastRateFound(int seed) {
  CaliberOne best;
  for (int i = 1; i <= linePoints; ++i) {
    best.source[i] = 1 + (i - 1) * linePointsKept / linePoints;
    best.weight[i] = 1;
  }
  double least = twoGridRate(best);
  for (int trial = 0; trial < 2000; ++trial) {
    CaliberOne P = best;
    const int i = 1 + trial % linePoints;
    P.weight[i] *= 1 + 0.15 * noiseAt(seed, trial);
    if (const int side = noiseAt(seed, trial, 1) < 0 ? -1 : 1;
        noiseAt(seed, trial, 2) > 0.8 && P.source[i + side] != 0 && P.source[i - side] == P.source[i]) {
      P.source[i] = P.source[i + side];
      P.weight[i] = P.weight[i + side];
    }
    if (const double rate = twoGridRate(P); rate < least) {
      least = rate;
      best = P;
    }
  }
  return least;
}

TEST(SerialCaliberOne, ASearchOverInterpolationsFindsNoneNearThePrintedRate) {
  for (int seed = 0; seed < 4; ++seed) {
    const double rate = leastRateFound(seed);
    EXPECT_GT(rate, 0.3);
    EXPECT_LT(rate, 0.5) << "the search must gain on its start, which has 0.55";
  }
}

}  // namespace
}  // namespace Loxos::Testing
