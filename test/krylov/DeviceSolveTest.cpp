#include "krylov/VectorSpace.hpp"
#include "solver/Solver.hpp"
#include "solver/parameters/Parameters.hpp"
#include "support/FinestLevel.hpp"
#include "support/PortableFixtures.hpp"

namespace Loxos::Testing {
namespace {

/// All numbers and entries that a sequence of every operation gives.
std::vector<double> resultsOfArithmetic(const PlacedMatrix& A, int width) {
  const VectorSpace space(A, width);
  const auto noise = [&](int seed, double shift = 0) {
    return space.tabulate([&](int i, int c) { return shift + noiseAt(seed, A.partition().first() + i, c); });
  };
  std::vector<VectorSpace::Vector> many;
  std::vector<ByColumn> factors;
  for (int j = 0; j < 21; ++j) {
    many.push_back(noise(j));
    factors.push_back({1.0 + j, 0, -1, 2, 3, 0.5, -2, 1});
  }
  const auto weights = noise(30, 2);
  const auto x = noise(31);
  const auto y = space.constant(NAN);
  space.combine(factors[0], x, {}, y);
  space.addCombination(factors, many, y);
  std::vector<ByColumn> numbers = space.dots(many, y);
  numbers.push_back(space.multiplyWithEnergy(y, x));
  space.advanceAndTurn(factors[1], x, many[0], factors[2], y);
  numbers.push_back(space.reduce(factors[3], x, y, weights));
  space.weigh(weights, y, x);
  space.unweigh(weights, y, x);
  numbers.insert(numbers.end(), {space.norm(weights, x), space.largest(x), space.largest(x, weights)});
  space.combine(allColumns(1e-200), x, {}, y);
  numbers.push_back(space.safeNorm(y));
  std::vector<double> all = toVector(space.onHost(x));
  for (const ByColumn& values : numbers) {
    all.insert(all.end(), values.begin(), values.begin() + width);
  }
  return all;
}

TEST(PortableKrylov, TheArithmeticIsTheHostsOnShortRowsAndOnLongOnes) {
  for (const GalleryChoice& choice :
       std::vector{GalleryChoice{"fe-22", 2}, {"fe-22", 61}, {"torus-q2", 15}}) {
    const Matrix A = finestLevelOf(galleryRows(choice)).A;
    for (const int width : {1, blockWidth}) {
      const std::vector<double> expected = resultsOfArithmetic(PlacedMatrix(A), width);
      const std::vector<double> found = resultsOfArithmetic(PlacedMatrix(A, {Kernels::Portable}), width);
      int mismatches = 0;
      for (std::size_t k = 0; k < expected.size(); ++k) {
        mismatches += std::fabs(found[k] - expected[k]) <= 1e-9 * std::fabs(expected[k]) ? 0 : 1;
      }
      EXPECT_EQ(mismatches, 0) << choice.name << ", " << width;
    }
  }
}

TEST(PortableKrylov, ABlockInAnyUnitsIsSolvedToTheOrderOfItsEstimatedError) {
  constexpr int count = 9;
  for (const Rows& A :
       {galleryRows({"fe-22", 70}), galleryRows({"upwind", 70}), galleryRows({"torus-newton", 15})}) {
    const auto unitOf = [](int c) { return c == 1 ? 0.0 : std::pow(1e40, c - 4); };
    Values b;
    for (int c = 0; c < count; ++c) {
      for (const double value : A.times(A.smoothAndRough())) {
        b.push_back(unitOf(c) * value);
      }
    }
    Values x(b.size(), 0.0);
    loxos_result result;
    check(loxos_solve(portableSolver(A).raw(), count, b.data(), A.numOwned(), x.data(), A.numOwned(), 1e-10,
                      100, &result));
    for (int c = 0; c < count; ++c) {
      const Values column = A.vector(
          [&](long long id) { return x[c * A.numOwned() + id - A.first] / (c == 1 ? 1 : unitOf(c)); });
      EXPECT_LE(c == 1 ? A.dot(column, column) : A.distance(column, A.smoothAndRough()),
                c == 1 ? 0 : 10 * result.estimated_error)
          << c;
    }
    EXPECT_LT(result.estimated_error, 1e-5);
  }
}

TEST(PortableKrylov, TheVerdictsOnSingularMatricesAndOnBadInputAreTheHosts) {
  for (const Rows& A : {galleryRows({"poisson2d", 70}, makeNeumann), floatingBesideDirichletRows(60)}) {
    const CSolver M = portableSolver(A);
    const Values b = A.consistentRightHandSide();
    const CSolver::Solution solution = M.solve(b);
    EXPECT_LT(A.distance(A.times(solution.x), b), 1e-8);
    EXPECT_LT(A.distance(solution.x, CSolver(A).solve(b).x), 1e-5);
    expectPhrases(M.attempt(A.vector([](long long) { return 1.0; })).message, {"not in its range"});
    expectError([&] { M.attempt(A.vector([](long long id) { return id == 4000 ? NAN : 1.0; })); },
                {"right-hand side holds NaN"});
  }
}

double bytesCopied = 0;

void countCopy(Kokkos::Tools::SpaceHandle /*to*/, const char* /*toLabel*/, const void* /*target*/,
               Kokkos::Tools::SpaceHandle /*from*/, const char* /*fromLabel*/, const void* /*source*/,
               std::uint64_t bytes) {
  bytesCopied += static_cast<double>(bytes);
}

struct LinkTraffic {
  double ofIteration;
  double ofHostLevels;  ///< the part of it that their vectors explain
};

/// In the sixth iteration, on one rank.
LinkTraffic linkTrafficOf(const Rows& A, KrylovOptions::Method method) {
  const UserRows rows(std::make_shared<Communicator>(), 0, A.numOwned(), A.offsets.data(), A.columns.data(),
                      A.values.data());
  Solver solver;
  solver.setUp({{rows.partition(), [&] { return rows.view(); }, {}, {}},
                readSettings({{"kernels", std::string("portable"), ""}, {"coarse: max fill", 0.0, ""}}),
                {}});
  std::vector<double> before;
  const auto note = [&](int /*iteration*/, double /*residual*/) {
    before.push_back(bytesCopied);
    return false;
  };
  const Values b = A.consistentRightHandSide();
  Values x(b.size(), 0.0);
  Kokkos::Tools::Experimental::set_begin_deep_copy_callback(countCopy);
  solver.solve({b.data(), 0, 1}, {x.data(), 0, 1}, {1e-14, 7, method, 50, note});
  Kokkos::Tools::Experimental::set_begin_deep_copy_callback(nullptr);

  const std::vector<LevelSummary>& levels = solver.summary().levels;
  std::size_t first = 1;
  while (first + 1 < levels.size() && levels[first].isOnDevice) {
    ++first;
  }
  const int positions = solver.hierarchy().preconditioner->cycle().order(first).numPositions();
  return {before.at(6) - before.at(5),
          2.0 * sizeof(double) * positions * static_cast<double>(levels[first - 1].visits)};
}

TEST(SerialPortableKrylov, TheBytesThatCrossTheLinkInAnIterationDoNotGrowWithTheMatrix) {
  using Method = KrylovOptions::Method;
  struct Case {
    const char* name;
    RowFiller change;
    Method method;
    std::array<long long, 2> sizes;
  };
  for (const Case& given : std::vector{Case{"fe-22", {}, Method::CG, {70, 400}},
                                       {"fe-22", {}, Method::Gmres, {70, 250}},
                                       {"poisson2d", makeNeumann, Method::CG, {70, 250}},
                                       {"torus-q2", {}, Method::CG, {15, 31}}}) {
    std::vector<double> ofScalars;
    for (const long long size : given.sizes) {
      const LinkTraffic traffic = linkTrafficOf(galleryRows({given.name, size}, given.change), given.method);
      EXPECT_LT(traffic.ofHostLevels, 100e3) << given.name << ", " << size;
      ofScalars.push_back(traffic.ofIteration - traffic.ofHostLevels);
    }
    EXPECT_GT(ofScalars[0], 0) << given.name;
    EXPECT_LT(ofScalars[0], 1000) << given.name;
    EXPECT_EQ(ofScalars[1], ofScalars[0]) << given.name;
  }
}

}  // namespace
}  // namespace Loxos::Testing
