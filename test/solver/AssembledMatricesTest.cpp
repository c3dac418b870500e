#include <map>
#include <random>

#include "support/Elasticity.hpp"

namespace Loxos::Testing {
namespace {

/// (A + A^T) / 2 of a whole matrix, with sorted rows and no entry repeated.
Rows symmetrised(const std::vector<StencilRow>& rows) {
  std::vector<std::map<long long, double>> summed(rows.size());
  std::vector<std::map<long long, double>> mean(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    for (const auto& [j, value] : rows[i]) {
      summed[i][j] += value;
    }
    for (const auto& [j, value] : summed[i]) {
      mean[i][j] += value / 2;
      mean[j][static_cast<long long>(i)] += value / 2;
    }
  }
  return {static_cast<long long>(rows.size()),
          [&](long long id, StencilRow& row) { row.assign(mean[id].begin(), mean[id].end()); }};
}

void expectLikeItsSymmetricPart(const std::vector<StencilRow>& rows, double conditionNumber) {
  const Rows A(static_cast<long long>(rows.size()), [&](long long id, StencilRow& row) { row = rows[id]; });
  const CSolver M(A);
  expectSymmetricPositive(A, M, conditionNumber);
  EXPECT_TRUE(M.apply(A.noise(1)) == CSolver(A).apply(A.noise(1))) << "it must be repeatable to the bit";
  EXPECT_NEAR(iterationsToSolve(A, M), iterationsToSolve(symmetrised(rows)), 1);
}

std::vector<StencilRow> wholeOf(const GalleryChoice& choice) {
  const Tools::GalleryProblem problem = Tools::galleryProblem(choice);
  std::vector<StencilRow> rows(problem.grid.numPoints());
  for (std::size_t id = 0; id < rows.size(); ++id) {
    problem.fillRow(static_cast<long long>(id), rows[id]);
  }
  return rows;
}

TEST(AssembledMatrices, EntriesWithoutATransposedEntry) {
  for (const int side : {12, 40, 130}) {
    for (const int every : {1, 17, side * side}) {
      SCOPED_TRACE(testing::Message() << side << ", " << every);
      std::vector<StencilRow> rows = wholeOf({"fd-22", side});
      for (long long id = 0; id < side * side; id += every) {
        rows[id].emplace_back((id + 2 + id % 3 * side) % (side * side), 1e-17);
      }
      expectLikeItsSymmetricPart(rows, 1e6);
    }
  }
}

TEST(AssembledMatrices, AResidueInTheColumnOfAnIsolatedRowLeavesCGValid) {
  std::vector<StencilRow> rows = wholeOf({"fe-22", 40});
  rows.push_back({{1600, 1.0}});
  rows[3].emplace_back(1600, 1e-17);
  expectLikeItsSymmetricPart(rows, 1e6);
}

TEST(AssembledMatrices, ValuesPrintedToFiveDigitsGiveASymmetricOperator) {
  const Rows A = galleryRows({"fe-22", 64}, [](long long id, StencilRow& row) {
    for (auto& [column, value] : row) {
      value *= 1 + 1e-5 * noiseAt(3, id, static_cast<int>(column));
    }
  });
  const CSolver M(A);
  EXPECT_NEAR(A.dot(A.noise(1), M.apply(A.noise(2))) / A.dot(A.noise(2), M.apply(A.noise(1))), 1, 1e-9);
  EXPECT_EQ(M.figure("is_symmetric"), 0) << "that is more than rounding";
  EXPECT_LE(iterationsToSolve(A, M), iterationsToSolve(galleryRows({"fe-22", 64})) + 1);
}

TEST(AssembledMatrices, RandomOnesWithEveryFaultAtOnce) {
  for (int seed = 0; seed < 16; ++seed) {
    SCOPED_TRACE(seed);
    expectLikeItsSymmetricPart(randomDefiniteRows(seed), 1e8);
  }
}

TEST(AssembledMatrices, RepeatedEntriesInAnyOrderGiveTheSameBits) {
  const Rows A = galleryRows({"circles", 70});
  const Rows scattered = galleryRows({"circles", 70}, [](long long id, StencilRow& row) {
    for (auto& entry : row) {
      entry.second /= 2;
    }
    const StencilRow half = row;
    row.insert(row.end(), half.begin(), half.end());
    std::shuffle(row.begin(), row.end(), std::mt19937(id));
  });
  EXPECT_TRUE(CSolver(scattered).apply(A.noise(1)) == CSolver(A).apply(A.noise(1)));
}

TEST(AssembledMatrices, ElasticityElementByElement) {
  const Elasticity cube(10, true);
  const CSolver M(cube.matrix());
  expectSymmetricPositive(cube.matrix(), M);
  EXPECT_LE(iterationsToSolve(cube.matrix(), M), 20);
}

TEST(AssembledMatrices, TheSuiteKeepsItsIterationsWithAnyThreads) {
  for (const auto& [name, most] : std::vector{std::pair("fd-m45", 17),
                                              {"fe-22", 14},
                                              {"circles", 22},
                                              {"unstructured", 17},
                                              {"scaled", 13},
                                              {"poisson2d", 9},
                                              {"jumps", 11}}) {
    EXPECT_LE(iterationsToSolve(galleryRows({name, 112})), most) << name;
  }
  EXPECT_LE(iterationsToSolve(galleryRows({"rotated3d", 22})), 13);
}

TEST(AssembledMatrices, AShiftIsSolvedUpToTheLeastEigenvalueAndRefusedBeyondIt) {
  const double least = 4 - 4 * std::cos(M_PI / 81);
  const auto shiftedBy = [](double shift) {
    return galleryRows({"poisson2d", 80},
                       [=](long long id, StencilRow& row) { row.emplace_back(id, -shift); });
  };
  for (const char* directSize : {"0", "1000"}) {
    const CSolver::Parameters parameters{{"coarse: max direct size", directSize}};
    // Levels that end without a direct solve give way to a factorisation.
    const auto allowed = *directSize == '0' ? std::make_unique<AllowFactorisation>() : nullptr;
    const Rows definite = shiftedBy(0.99 * least);
    EXPECT_LE(iterationsToTheSolution(definite, CSolver(definite, parameters)), 40) << directSize;
    for (const double multiple : {2, 3, 10, 30}) {
      expectError([&] { CSolver(shiftedBy(multiple * least), parameters); }, {"indefinite"});
    }
  }
}

}  // namespace
}  // namespace Loxos::Testing
