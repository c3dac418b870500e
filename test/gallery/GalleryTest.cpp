#include "gallery/ElasticityProblems.hpp"
#include "gallery/NonsymmetricProblems.hpp"
#include "support/Fixtures.hpp"
#include "support/Random.hpp"

namespace Loxos::Testing {
namespace {

void expectCentralRow(const GalleryChoice& choice, double factor,
                      const std::map<long long, double>& expected) {
  RowEntries row;
  galleryProblem(choice).fillRow(4, row);
  ASSERT_EQ(row.size(), expected.size());
  for (const auto& [column, value] : row) {
    EXPECT_NEAR(factor * value, expected.at(column), 1e-14) << "column " << column;
  }
}

TEST(SerialGallery, TheRandomNumbersThatDefineItsProblemsNeverChange) {
  EXPECT_EQ(noiseAt(0, 1), -0.366479039F);
  EXPECT_EQ(noiseAt(12, 5'000'000'000, 3), -0.67746979F);
}

TEST(SerialGallery, TheStencilsAreThePapers) {
  expectCentralRow({"fd", 3, -M_PI / 4, 0.1}, 1,
                   {{0, 0.45}, {1, -1}, {3, -1}, {4, 3.1}, {5, -1}, {7, -1}, {8, 0.45}});
  expectCentralRow({"fe", 3, M_PI / 4, 0.0}, 6,
                   {{0, -2.5}, {1, -1}, {2, 0.5}, {3, -1}, {4, 8}, {5, -1}, {6, 0.5}, {7, -1}, {8, -2.5}});
  expectCentralRow({"fd", 3, M_PI / 4, 0.0}, 1, {{0, -0.5}, {4, 1}, {8, -0.5}});
}

TEST(SerialGallery, ConstantCoefficientsAnnihilateLinearFunctionsAndWeighQuadraticOnesByK) {
  for (const char* name : {"fd-22", "fe-22", "unstructured", "rotated3d"}) {
    const GalleryProblem problem = galleryProblem({name, 5});
    const bool is3d = problem.grid.dimension == 3;
    RowEntries row;
    problem.fillRow(is3d ? 62 : 12, row);
    double linear = 0;
    double mixed = 0;
    for (const auto& [column, value] : row) {
      const Position p = problem.positionOf(column);
      linear += value * (1 + 2 * p[0] - 3 * p[1] + p[2]);
      mixed += value * p[0] * p[1] / std::pow(problem.grid.spacing(), 2);
    }
    EXPECT_NEAR(linear, 0, 1e-13) << name;
    if (name != std::string("unstructured")) {
      EXPECT_NEAR(mixed, -2 * (1 - 1e-4) * (is3d ? 0.6 / 1.45 : std::sin(M_PI / 4) / 2), 1e-12) << name;
    }
  }
}

TEST(SerialGallery, RigidBodyModesStrainNothingAwayFromTheClamp) {
  for (const std::string& name : elasticityNames()) {
    const GalleryProblem problem = galleryProblem({name, 4});
    for (int k = 0; k < numRigidBodyModes(problem); ++k) {
      RowEntries row;
      problem.fillRow(problem.numRows - 1 - k, row);
      double force = 0;
      for (const auto& [column, value] : row) {
        force += value * rigidBodyMode(problem, k, column);
      }
      EXPECT_NEAR(force, 0, 1e-12) << name << ' ' << k;
    }
  }
}

TEST(SerialGallery, AdvectionDifferentiatesALinearFunctionAlongTheFlow) {
  for (const char* name : {"upwind", "advection-fe"}) {
    const GalleryProblem problem = galleryProblem({name, 3, M_PI / 3, std::nullopt, std::nullopt, 4.0});
    RowEntries row;
    problem.fillRow(4, row);
    double slope = 0;
    for (const auto& [column, value] : row) {
      slope += value * (1 + problem.positionOf(column)[0]) / problem.grid.spacing();
    }
    EXPECT_NEAR(slope, 4 * std::cos(M_PI / 3), 1e-12) << name;
  }
  expectError([] { galleryProblem({"beam3d", 8, std::nullopt, 0.1}); }, {"takes no epsilon"});
}

TEST(SerialGallery, AnglesAndBadChoices) {
  EXPECT_DOUBLE_EQ(parseAngle("-pi/4"), -M_PI / 4);
  EXPECT_DOUBLE_EQ(parseAngle("3*pi/8"), 3 * M_PI / 8);
  EXPECT_DOUBLE_EQ(parseAngle("22.5deg"), M_PI / 8);
  EXPECT_DOUBLE_EQ(parseAngle("0.4"), 0.4);
  expectError([] { parseAngle("pi/0"); }, {"not an angle"});
  expectError([] { galleryProblem({"fe22"}); }, {"no problem \"fe22\"", "\"fe-22\""});
  expectError([] { galleryProblem({"circles", 8, 0.1}); }, {"takes no angle"});
  expectError([] { galleryProblem({"fe", 0}); }, {"size is 0"});
  expectError([] { galleryProblem({"fe", 8, 0.0, -1.0}); }, {"epsilon is -1"});
}

TEST(Gallery, EveryProblemIsOfItsKindAndTheSameOnAnyRanks) {
  for (const std::string& name : galleryNames()) {
    SCOPED_TRACE(name);
    const auto A = model(name, 5);
    if (const auto others = nonsymmetricNames();
        std::count(others.begin(), others.end(), name) == 0 && name != "torus-newton") {
      expectSymmetricPositive(*A);
    }
    const auto response = [](const CrsMatrix& M) {
      return normsOf(*applied(M, *randomVectors(M.getDomainMap(), 1, 0)))[0];
    };
    EXPECT_NEAR(response(*A) / response(*model(name, 5, self())), 1, 1e-13);
  }
}

}  // namespace
}  // namespace Loxos::Testing
