#include "setup/rich/DeviceMisfit.hpp"
#include "setup/rich/MisfitCoarsening.hpp"
#include "setup/rich/PrincipalAxes.hpp"
#include "setup/rich/RichSetup.hpp"
#include "setup/rich/RichVectors.hpp"
#include "setup/rich/Settings.hpp"
#include "setup/vectors/Blocks.hpp"
#include "support/DenseReference.hpp"
#include "support/FinestLevel.hpp"
#include "support/PretendedGpu.hpp"
#include "support/PretendedThreads.hpp"

namespace Loxos::Testing {
namespace {

/// The first steps of a rich setup, with the smoother's vectors alone.
struct MisfitCase {
  explicit MisfitCase(const GalleryChoice& choice)
      : level(finestLevelOf(galleryRows(choice))),
        panels(layOutPanels(level.A, level.isSymmetric)),
        nearNull(level.A.columns.withGhosts(
            tabulate<float>("nearNull", level.numRows(), [&](int i) { return 1 / level.scale(i); }))),
        search(searchGraph(level, nearNull, {8}, 2)) {
    fillPanels(panels, level.A.rows, nearNull, Precision::Single);
    vectors = smoothedNoise(panels, RichTuning::mostStepsWithSmoother, {globalIdsOf(level.A.columns)}, 0);
    level.A.columns.exchange(vectors);
    rotateToRitzVectors(level.A, vectors);
    search.overlap.columns.exchange(vectors);
  }

  FitData data() const { return fitDataOf(level.A, vectors, nearNull, search, 2); }

  ScaledMatrix level;
  PanelMatrix panels;
  Array<float> nearNull;
  SearchGraph search;
  VectorBlock vectors;
};

/// The least functional of row i with these points, by the normal equations.
double leastFunctional(const FitData& data, int i, const std::vector<int>& points,
                       std::vector<double>* weights = nullptr) {
  const auto sampleAt = [&](int j) {
    std::vector<double> sample(data.vectors.row(j), data.vectors.row(j) + data.vectors.count);
    sample.push_back(std::sqrt(data.nearNullWeight(i)) * data.nearNull(j));
    return sample;
  };
  Dense target{sampleAt(i)};
  std::transform(target[0].begin(), target[0].end() - 1, data.residuals.row(i), target[0].begin(),
                 std::minus<>());
  target[0].back() -= std::sqrt(data.nearNullWeight(i)) * data.nearNullResidual(i);
  Dense samples;
  std::transform(points.begin(), points.end(), std::back_inserter(samples), sampleAt);
  Dense gram = product(samples, transposed(samples));
  for (std::size_t k = 0; k < points.size(); ++k) {
    gram[k][k] += data.roughness(i);
  }
  const Dense best{solveDense(gram, product(target, transposed(samples))[0])};
  Dense error = product(best, samples);
  std::transform(error[0].begin(), error[0].end(), target[0].begin(), error[0].begin(), std::minus<>());
  if (weights != nullptr) {
    *weights = best[0];
  }
  return product(error, transposed(error))[0][0] + data.roughness(i) * product(best, transposed(best))[0][0];
}

struct FittedRow {
  void add(int point, double weight) {
    points.push_back(point);
    weights.push_back(weight);
  }

  std::vector<int> points;
  std::vector<double> weights;
};

TEST(SerialMisfit, TheGreedyFitAddsTheBestPointEachTimeAndReportsItsMisfit) {
  constexpr int caliber = 4;
  const MisfitCase given({"nimrod-q2", 15});
  const FitData data = given.data();
  const int n = given.level.numRows();
  const auto isCoarse = tabulate<bool>("isCoarse", n, [](int i) { return i % 2 != 0; });
  SparseRows graph = data.reach.graph.owned;
  graph.values = filled("ones", graph.numEntries(), 1.0);
  const Dense oneStep = toDense(graph, n);
  const Dense twoSteps = product(oneStep, oneStep);
  const GreedyFit::Scratch scratch(Chunks(n, 1), data);
  GreedyFit fit(data, scratch, 0, caliber);
  for (int i = 0; i < n; i += 2) {
    const double misfit = fit.fit(i, {isCoarse.data()}, 0);
    FittedRow row;
    fit.write(row);
    const auto size = static_cast<int>(row.points.size());
    std::vector<int> taken;
    for (int k = 0; k < caliber; ++k) {
      double least = INFINITY;
      for (int j = 1; j < n; j += 2) {
        if (oneStep[i][j] + twoSteps[i][j] > 0 && std::count(taken.begin(), taken.end(), j) == 0) {
          taken.push_back(j);
          least = std::min(least, leastFunctional(data, i, taken));
          taken.pop_back();
        }
      }
      ASSERT_EQ(k < size, least < INFINITY) << i;
      if (k == size) {
        break;
      }
      taken.push_back(row.points[k]);
      EXPECT_NEAR(leastFunctional(data, i, taken) / least, 1, 1e-4) << i;
    }
    std::vector<double> weights;
    EXPECT_NEAR(misfit * data.roughness(i) / leastFunctional(data, i, taken, &weights), 1, 1e-4) << i;
    for (int k = 0; k < size; ++k) {
      EXPECT_NEAR(row.weights[k], weights[k], 1e-4) << i;
    }
  }
}

TEST(Misfit, TheVectorsAreOrthonormalInEnergyAndFarSmootherThanNoise) {
  const MisfitCase given({"torus-q2", 39});
  const Partition& rows = given.level.partition();
  const auto vector = [&](int k) { return vectorOf(given.vectors, k, rows.numOwned()); };
  for (const int k : {0, 9, given.vectors.count - 1}) {
    const auto image = productOf(given.level.A, vector(k));
    EXPECT_NEAR(dot(rows, vector(k), image), 1, 1e-3);
    EXPECT_NEAR(dot(rows, vector(4), image), 0, 1e-3);
    EXPECT_GT(dot(rows, vector(k), vector(k)), k == 0 ? 1000 : 3);
  }
}

TEST(Misfit, FewCoarsePointsLeaveNextToNoRowAboveTheBoundOnAnyThreads) {
  constexpr double bound = 25;
  constexpr int caliber = 12;
  for (const int threads : {1, 7}) {
    const PretendedThreads pretence(threads);
    const MisfitCase given({"torus-q2", 39});
    const FitData data = given.data();
    const Halo& halo = given.search.overlap.columns;
    const auto isCoarse = zeros<bool>("isCoarse", halo.size());
    coarsenByMisfit(data, halo, given.panels.order, caliber, bound, isCoarse);
    const GreedyFit::Scratch scratch(Chunks(halo.numOwned(), 1), data);
    GreedyFit fit(data, scratch, 0, caliber);
    double numCoarse = 0;
    double numAbove = 0;  // further candidates can mislead a greedy fit, but not by much
    for (int i = 0; i < halo.numOwned(); ++i) {
      numCoarse += isCoarse(i) ? 1 : 0;
      numAbove += !isCoarse(i) && fit.fit(i, {isCoarse.data()}, bound) > 2 * bound ? 1 : 0;
    }
    const auto size = static_cast<double>(halo.partition().size());
    EXPECT_LT(halo.comm().sum(numCoarse), 0.22 * size) << threads;
    EXPECT_LT(halo.comm().sum(numAbove), 0.002 * size) << threads;
  }
}

TEST(PortableMisfit, TheFitsAreTheHostsAndNoMoreCoarsePointsMeetTheBound) {
  constexpr double bound = 25;
  constexpr int caliber = 12;
  const MisfitCase given({"torus-q2", 27});
  const FitData data = given.data();
  const Halo& halo = given.search.overlap.columns;
  const int n = halo.numOwned();
  const DeviceMisfit onDevice(data, caliber);
  const auto isCoarse = zeros<bool>("isCoarse", halo.size());
  const auto inOrder = copyOf(isCoarse);
  onDevice.coarsen(halo, false, bound, isCoarse);
  coarsenByMisfit(data, halo, given.panels.order, caliber, bound, inOrder);
  const auto countOf = [&](const auto& holds) { return halo.comm().sum(sumOver<double>("count", n, holds)); };
  EXPECT_LT(countOf([&](int i) { return isCoarse(i); }), 1.02 * countOf([&](int i) { return inOrder(i); }));
  EXPECT_EQ(toVector(halo.withGhosts(isCoarse)), toVector(isCoarse));

  const GreedyFit::Scratch scratch(Chunks(n, 1), data);
  GreedyFit fit(data, scratch, 0, caliber);
  double numAbove = 0;
  for (int i = 0; i < n; ++i) {
    numAbove += !isCoarse(i) && fit.fit(i, {isCoarse.data()}, bound) > 2 * bound ? 1 : 0;
  }
  EXPECT_LT(halo.comm().sum(numAbove), 0.002 * static_cast<double>(halo.partition().size()));

  const SparseRows expected = fitGreedily(data, isCoarse, caliber, 3);
  const SparseRows found = onDevice.fit(isCoarse, 3);
  const auto differs = [&](int i) {
    const RowView a = expected.row(i);
    const RowView b = found.row(i);
    return !std::equal(a.columns, a.columns + a.size, b.columns, b.columns + b.size) ||
           !std::equal(a.values, a.values + a.size, b.values,
                       [](double u, double v) { return std::fabs(u - v) < 1e-5; });
  };
  EXPECT_EQ(countOf(differs), 0);
}

TEST(PortableMisfit, RichLevelsCostLessOnAGpuButTheirSetupStillWaitsForTheHost) {
  const Matrix A = finestLevelOf(galleryRows({"torus-q2", 11})).A;
  const auto overHost = [&](bool hasGpu, double solves) {
    const PretendedGpu gpu(hasGpu);
    return richCost(A, solves, {Kernels::Portable}) / richCost(A, solves, {Kernels::Host});
  };
  EXPECT_GT(overHost(false, 1), 2);
  EXPECT_NEAR(overHost(true, 0), 0.6, 0.2);
  EXPECT_LT(overHost(true, 1000), 0.2);
}

}  // namespace
}  // namespace Loxos::Testing
