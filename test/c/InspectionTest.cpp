#include <cmath>
#include <numeric>

#include "support/CoreFixtures.hpp"

namespace Loxos::Testing {
namespace {

struct Modes {
  Modes(const Rows& A, const CSolver& M, int count) : rates(count) {
    Values all(count * A.numOwned());
    check(loxos_get_slow_modes(M.raw(), count, all.data(), A.numOwned(), rates.data()));
    for (int k = 0; k < count; ++k) {
      vectors.emplace_back(all.begin() + k * A.numOwned(), all.begin() + (k + 1) * A.numOwned());
    }
  }

  std::vector<Values> vectors;
  Values rates;
};

Values afterOneCycle(const Rows& A, const CSolver& M, Values error) {
  const Values correction = M.apply(A.times(error));
  std::transform(error.begin(), error.end(), correction.begin(), error.begin(), std::minus<>());
  return error;
}

double reductionInEnergy(const Rows& A, const CSolver& M, const Values& error) {
  const Values left = afterOneCycle(A, M, error);
  return std::sqrt(A.dot(left, A.times(left)) / A.dot(error, A.times(error)));
}

TEST(SlowModes, HaveTheirRatesAndAreSlowerThanWhatManyCyclesLeave) {
  for (const char* name : {"circles", "scaled"}) {
    const Rows A = galleryRows({name, 48});
    const CSolver M(A, {{"strategy", "plain"}});
    const Modes modes(A, M, 3);
    EXPECT_TRUE(std::is_sorted(modes.rates.rbegin(), modes.rates.rend()));
    for (int k = 0; k < 3; ++k) {
      EXPECT_NEAR(reductionInEnergy(A, M, modes.vectors[k]), modes.rates[k], 0.01) << name << k;
    }
    Values error = A.noise(1);
    for (int cycle = 0; cycle < 40; ++cycle) {
      error = afterOneCycle(A, M, error);
    }
    EXPECT_GE(modes.rates[0], reductionInEnergy(A, M, error) - 1e-3) << name;
  }
}

TEST(SlowModes, ABadCountIsRefusedOnAllRanks) {
  const Rows A = galleryRows({"poisson2d", 3});
  const CSolver M(A);
  EXPECT_LT(Modes(A, M, 9).rates[0], 1e-5);
  Values room(101 * A.size);
  for (const int count : {0, 10, 101}) {
    EXPECT_EQ(loxos_get_slow_modes(M.raw(), count, room.data(), A.size, nullptr), LOXOS_BAD_INPUT);
    expectPhrases(loxos_error_message(), {"slow modes"});
  }
}

/// M x on all ranks, in the order of the rows' numbers.
Values productOfAll(const loxos_rows& M, const std::int64_t* rowNumbers, const Values& x) {
  Values y(x.size(), 0.0);
  for (std::int64_t i = 0; i < M.count; ++i) {
    for (std::int64_t k = M.offsets[i]; k < M.offsets[i + 1]; ++k) {
      y.at(rowNumbers[i]) += M.values[k] * x.at(M.columns[k]);
    }
  }
  MPI_Allreduce(MPI_IN_PLACE, y.data(), static_cast<int>(y.size()), MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  return y;
}

TEST(CLevels, EachIsTheGalerkinProductOfTheOneAbove) {
  const Rows A = galleryRows({"scaled", 64});
  const CSolver M(A);
  ASSERT_GE(M.figure("levels"), 3);
  Values x(A.size);
  std::generate(x.begin(), x.end(), [i = 0]() mutable { return noiseAt(i++, 1); });
  const auto energy = [](const loxos_level& level, const Values& v) {
    return std::inner_product(v.begin(), v.end(), productOfAll(level.A, level.row_numbers, v).begin(), 0.0);
  };
  loxos_level level;
  for (int l = 0; l + 1 < M.figure("levels"); ++l) {
    check(loxos_get_level(M.raw(), l, &level));
    const double above = energy(level, productOfAll(level.P, level.row_numbers, x));
    check(loxos_get_level(M.raw(), l + 1, &level));
    EXPECT_NEAR(energy(level, x) / above, 1, 1e-4) << l;
  }
  EXPECT_EQ(level.P.count + level.coarse_count, 0);
  EXPECT_EQ(loxos_get_level(M.raw(), static_cast<int>(M.figure("levels")), &level), LOXOS_BAD_INPUT);
}

TEST(Monitor, OneRankCanStopAllAndTheBestIterateIsLeft) {
  const Rows A = galleryRows({"fe-22", 50});
  const CSolver M(A);
  Values seen;
  const auto record = [](void* context, int iteration, double residual) {
    static_cast<Values*>(context)->push_back(residual);
    return iteration == 3 ? 1 : 0;
  };
  if (A.first == 0) {
    check(loxos_set_monitor(M.raw(), record, &seen));
  }
  const Values b = A.noise(1);
  Values x(b.size(), 0.0);
  loxos_result result;
  EXPECT_EQ(loxos_solve(M.raw(), 1, b.data(), 0, x.data(), 0, 1e-8, 100, &result), LOXOS_NOT_CONVERGED);
  expectPhrases(loxos_error_message(), {"monitor stopped"});
  EXPECT_EQ(result.iterations, 3);
  EXPECT_EQ(seen.size(), A.first == 0 ? 4U : 0U);
  EXPECT_LT(A.distance(A.times(x), b), 0.5);
  check(loxos_set_monitor(M.raw(), nullptr, nullptr));
  EXPECT_GT(M.solve(b).iterations, 3);
}

}  // namespace
}  // namespace Loxos::Testing
