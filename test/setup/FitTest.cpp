#include <bitset>

#include <numeric>

#include "setup/interpolation/LeastSquares.hpp"
#include "setup/strength/AlgebraicDistance.hpp"
#include "setup/strength/Settings.hpp"
#include "support/CoreFixtures.hpp"
#include "support/DenseReference.hpp"

namespace Loxos::Testing {
namespace {

using WithKernels = testing::TestWithParam<Kernels>;
using Distance = WithKernels;
using LeastSquares = WithKernels;
INSTANTIATE_TEST_SUITE_P(Serial, Distance, testing::Values(Kernels::Host, Kernels::Portable));
INSTANTIATE_TEST_SUITE_P(Serial, LeastSquares, testing::Values(Kernels::Host, Kernels::Portable));

/// A small least-squares problem, with the paper's formulas written out.
class FitCase {
 public:
  FitCase(const Dense& graph, const Dense& vectors, const Dense& residuals)
      : graph_(graph), v_(toDense(toBlock(vectors))), r_(toDense(toBlock(residuals))) {}

  int size() const { return static_cast<int>(graph_.size()); }
  Reach reach(int depth) const { return {{toSparse(graph_), {}}, size(), depth}; }

  WeightedVectors samples(double nearNullWeightLimit = 0) const {
    const VectorBlock block = toBlock(v_);
    std::vector<double> rootWeights(block.stride(), 0.0);
    for (int k = 0; k < block.count; ++k) {
      rootWeights[k] = std::sqrt(weight(k));
    }
    return {block, toBlock(r_), toArray("weights", rootWeights), nearNullWeightLimit,
            WithKernels::GetParam()};
  }

  /// The j other than i with (A^depth)_ij != 0.
  std::vector<int> neighbours(int i, int depth) const {
    Dense row{graph_[i]};
    for (int step = 1; step < depth; ++step) {
      row = product(row, graph_);
    }
    std::vector<int> points;
    for (int j = 0; j < size(); ++j) {
      if (j != i && row[0][j] != 0) {
        points.push_back(j);
      }
    }
    return points;
  }

  /// For a full row of weights.
  double functional(int i, const std::vector<double>& p) const {
    const std::vector<double> fit = product({p}, v_)[0];
    double sum = 0;
    for (std::size_t k = 0; k < fit.size(); ++k) {
      sum += weight(k) * std::pow(v_[i][k] - r_[i][k] - fit[k], 2);
    }
    return sum;
  }

  double leastFunctional(int i, const std::vector<int>& set) const {
    Dense gram(set.size(), std::vector<double>(set.size(), 0.0));
    std::vector<double> overlaps(set.size(), 0.0);
    for (std::size_t k = 0; k < v_[0].size(); ++k) {
      for (std::size_t a = 0; a < set.size(); ++a) {
        overlaps[a] += weight(k) * v_[set[a]][k] * (v_[i][k] - r_[i][k]);
        for (std::size_t b = 0; b < set.size(); ++b) {
          gram[a][b] += weight(k) * v_[set[a]][k] * v_[set[b]][k];
        }
      }
    }
    const std::vector<double> weights = solveDense(gram, overlaps);
    std::vector<double> p(size(), 0.0);
    for (std::size_t a = 0; a < set.size(); ++a) {
      p[set[a]] = weights[a];
    }
    return functional(i, p);
  }

  double bestOfAllSubsets(int i, const std::vector<int>& candidates, std::size_t caliber) const {
    double best = leastFunctional(i, {});
    for (unsigned mask = 1; mask < 1U << candidates.size(); ++mask) {
      std::vector<int> set;
      for (std::size_t a = 0; a < candidates.size() && std::bitset<32>(mask).count() <= caliber; ++a) {
        if (std::bitset<32>(mask)[a]) {
          set.push_back(candidates[a]);
        }
      }
      best = set.empty() ? best : std::min(best, leastFunctional(i, set));
    }
    return best;
  }

  /// The multiples of `finePeriod` are fine points.
  Dense interpolation(const InterpolationSettings& settings, int finePeriod,
                      double nearNullWeightLimit = 0) const {
    const auto isCoarse = tabulate<bool>("isCoarse", size(), [=](int i) { return i % finePeriod != 0; });
    return toDense(fitInterpolation(samples(nearNullWeightLimit), reach(settings.depth), isCoarse, settings),
                   size());
  }

 private:
  static double weight(std::size_t k) { return 1 + 0.5 * static_cast<double>(k); }

  Dense graph_;
  Dense v_;
  Dense r_;
};

FitCase randomFitCase(int numVectors) {
  return {randomDefinite(24, 1, 0.14), randomDense(24, numVectors, 2), randomDense(24, numVectors, 3)};
}

InterpolationSettings withoutPenalty(int caliber) {
  return {caliber, 2, Search::Exhaustive, 0, Penalty::Ratio, 1, 1, 1, 0, 0};
}

std::vector<int> oddAmong(std::vector<int> points) {
  points.erase(std::remove_if(points.begin(), points.end(), [](int j) { return j % 2 == 0; }), points.end());
  return points;
}

TEST_P(Distance, MatchesTheFormulaOverPowersOfTheGraph) {
  for (const auto& [numVectors, depth] : {std::pair(8, 1), std::pair(16, 2), std::pair(21, 3)}) {
    const FitCase fit = randomFitCase(numVectors);
    Dense expected(fit.size(), std::vector<double>(fit.size(), 0.0));
    for (int i = 0; i < fit.size(); ++i) {
      double strongest = 0;
      for (const int j : fit.neighbours(i, depth)) {
        strongest = std::max(strongest, 1 / fit.leastFunctional(i, {j}));
      }
      for (const int j : fit.neighbours(i, depth)) {
        const double distance = fit.leastFunctional(i, {j});
        expected[i][j] = 1 / distance > 0.9 * strongest ? distance : 0;
      }
    }
    expectNear(toDense(strongConnections(fit.samples(), fit.reach(depth), 0.9, Content::Values), fit.size()),
               expected, 1e-9);
  }
}

TEST_P(Distance, InfiniteStrengthIsStrongAndLeavesTheMaximumAlone) {
  const Dense vectors{{1, 2, 3}, {2, 4, 6}, {1, 2, 3.5}, {3, -2, 1}};
  const FitCase fit(Dense(4, {1, 1, 1, 1}), vectors, Dense(4, {0, 0, 0}));
  EXPECT_EQ(toDense(strongConnections(fit.samples(), fit.reach(1), 0.5, Content::Pattern), 4)[0],
            (std::vector<double>{0, 1, 1, 0}));
}

TEST_P(Distance, AWalkThroughADenseGraphStopsEarly) {
  constexpr int n = 3000;
  constexpr int width = 100;
  GrowingRows band;
  for (int i = 0; i < n; ++i) {
    for (int j = std::max(i - width, 0); j <= std::min(i + width, n - 1); ++j) {
      band.columns.push_back(j);
    }
    band.endRow();
  }
  const VectorBlock vectors = toBlock(randomDense(n, 4, 1));
  const WeightedVectors samples{vectors, toBlock(randomDense(n, 4, 2)),
                                filled("weights", vectors.stride(), 1.0), 0, GetParam()};
  const int longest =
      longestRow(strongConnections(samples, {{toSparseRows(band), {}}, n, 8}, 0, Content::Pattern));
  EXPECT_GE(longest, StrengthTuning::mostWalkedPoints);
  EXPECT_LE(longest, StrengthTuning::mostWalkedPoints + 2 * width);
}

TEST_P(LeastSquares, ATrialReportsTheMisfitThatTheFitLeaves) {
  const FitCase fit = randomFitCase(18);
  const auto isCoarse = tabulate<bool>("isCoarse", fit.size(), [](int i) { return i % 2 != 0; });
  const auto rows = select("fine", fit.size(), [](int i) { return i % 2 == 0; });
  const InterpolationSettings settings = withoutPenalty(2);
  const Dense P = fit.interpolation(settings, 2);
  const std::vector<double> misfits =
      trialMisfits(fit.samples(), fit.reach(settings.depth), isCoarse, settings, rows);
  ASSERT_EQ(misfits.size(), rows.size());
  for (int i = 0; i < fit.size(); i += 2) {
    std::vector<double> itself(fit.size(), 0.0);
    itself[i] = 1;  // which leaves just the squared residuals
    EXPECT_NEAR(misfits[i / 2], fit.functional(i, P[i]) / fit.functional(i, itself), 1e-5);
  }
}

TEST_P(LeastSquares, ExhaustiveSearchFindsTheBestSubsetOfAnyCaliber) {
  const FitCase fit = randomFitCase(18);
  std::size_t mostCandidates = 0;
  for (int caliber = 1; caliber <= 4; ++caliber) {
    const Dense P = fit.interpolation(withoutPenalty(caliber), 2);
    for (int i = 0; i < fit.size(); i += 2) {
      const std::vector<int> candidates = oddAmong(fit.neighbours(i, 2));
      mostCandidates = std::max(mostCandidates, candidates.size());
      EXPECT_NEAR(fit.functional(i, P[i]), fit.bestOfAllSubsets(i, candidates, caliber), 1e-9);
      EXPECT_GE(std::count(P[i].begin(), P[i].end(), 0.0), fit.size() - caliber);
      EXPECT_EQ(P[i + 1][i + 1], 1);
    }
  }
  EXPECT_GT(mostCandidates, 8U) << "the rows of a batch must differ widely in their candidates";
}

TEST_P(LeastSquares, PrunedSearchTriesTheNearestCandidates) {
  const FitCase fit = randomFitCase(16);
  InterpolationSettings settings = withoutPenalty(2);
  settings.search = Search::Pruned;
  settings.candidates = 3;
  const Dense P = fit.interpolation(settings, 2);
  for (int i = 0; i < fit.size(); i += 2) {
    std::vector<int> nearest = oddAmong(fit.neighbours(i, 2));
    std::sort(nearest.begin(), nearest.end(),
              [&](int a, int b) { return fit.leastFunctional(i, {a}) < fit.leastFunctional(i, {b}); });
    nearest.resize(std::min<std::size_t>(nearest.size(), 3));
    EXPECT_NEAR(fit.functional(i, P[i]), fit.bestOfAllSubsets(i, nearest, 2), 1e-9);
  }
}

TEST_P(LeastSquares, PenaltiesDecideOnASecondPoint) {
  // With weights 1, 1.5, 2, 2.5 the functional is 1.5 + 2 = 3.5 from point 1, and 2 from both. The unit
  // is 40.
  const FitCase fit(Dense(3, {1, 1, 1}), {{5, 1, 1, 4}, {1, 0, 0, 0}, {0, 1, 0, 0}},
                    {{0, 0, 0, 4}, {0, 0, 0, 0}, {0, 0, 0, 0}});
  const auto secondWeight = [&](Penalty penalty, double parameter) {
    InterpolationSettings settings = withoutPenalty(2);
    settings.penalty = penalty;
    settings.secondPointRatio = settings.penaltyExponent = parameter;
    return fit.interpolation(settings, 3)[0][2];
  };
  EXPECT_NEAR(secondWeight(Penalty::Ratio, 0.58), 1, 1e-12);
  EXPECT_EQ(secondWeight(Penalty::Ratio, 0.56), 0);
  const double borderline = std::log(2.0 / 40) / std::log(3.5 / 40);
  EXPECT_NEAR(secondWeight(Penalty::Power, borderline - 0.01), 1, 1e-12);
  EXPECT_EQ(secondWeight(Penalty::Power, borderline + 0.01), 0);
}

TEST_P(LeastSquares, DependentAndZeroVectorsGiveModestWeights) {
  const Dense vectors{{1, 2, 3.1}, {1, 2, 3}, {1, 2, 3.0000002}, {0, 0, 0}, {2, 4, 6}};
  const FitCase fit(Dense(5, {1, 1, 1, 1, 1}), vectors, Dense(5, {0, 0, 0}));
  const std::vector<double> row = fit.interpolation(withoutPenalty(4), 5)[0];
  EXPECT_NEAR(fit.functional(0, row), fit.leastFunctional(0, {1}), 1e-6);
  EXPECT_TRUE(std::all_of(row.begin(), row.end(), [](double weight) { return std::fabs(weight) < 2; }));
}

TEST_P(LeastSquares, ANearNullVectorWithoutResidualIsInterpolatedAllButExactly) {
  Dense vectors = randomDense(24, 16, 4);
  Dense residuals = randomDense(24, 16, 5);
  for (int i = 0; i < 24; ++i) {
    vectors[i][0] = 1;
    residuals[i][0] = 0;
  }
  for (const auto& row : FitCase(Dense(24, std::vector<double>(24, 1.0)), vectors, residuals)
                             .interpolation(withoutPenalty(2), 2, 1e5)) {
    EXPECT_NEAR(std::accumulate(row.begin(), row.end(), 0.0), 1, 1e-4);
  }
}

TEST(SerialDistance, AWalkAlongTheEdgesToWantedPointsFindsWhatAWholeWalkFinds) {
  constexpr int n = 64;
  const auto isWanted = tabulate<bool>("isWanted", n, [](int j) { return j % 3 != 1; });
  for (const double share : {0.02, 0.06, 0.5}) {
    const Reach whole{{toSparse(randomDefinite(n, 5, share)), {}}, n, 2};
    Reach pruned = whole;
    pruned.toWanted = edgesTo(whole.graph, isWanted);
    const auto listsOf = [&](const Reach& reach) {
      const Neighbourhoods neighbourhoods(Chunks(n), reach);
      std::vector<std::vector<int>> lists;
      for (int first = 0; first < n; first += batchSize) {
        const Batch batch(first, n, [](int) { return true; });
        const PointLists found = neighbourhoods.of(0, batch.rows, [&](int j) { return isWanted(j); });
        for (int row = 0; row < batchSize; ++row) {
          std::vector<int>& list = lists.emplace_back(found.sizes[row]);
          std::generate(list.begin(), list.end(), [&, k = 0]() mutable { return found[k++][row]; });
        }
      }
      return lists;
    };
    EXPECT_EQ(listsOf(pruned), listsOf(whole)) << share;
  }
}

}  // namespace
}  // namespace Loxos::Testing
