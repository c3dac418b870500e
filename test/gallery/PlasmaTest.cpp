#include <numeric>

#include "support/CoreFixtures.hpp"

namespace Loxos::Testing {
namespace {

/// The largest error of NIMROD's benchmark, whose source 2 pi^2 epsilon psi makes the temperature psi.
double errorOfNimrod(const char* name, long long size, double epsilon) {
  const Tools::GalleryProblem problem = Tools::galleryProblem({name, size, std::nullopt, epsilon});
  const Rows A = galleryRows({name, size, std::nullopt, epsilon});
  const Rows withMass = galleryRows({name, size, std::nullopt, epsilon, 1.0});
  const Values psi = A.vector([&](long long id) {
    return std::sin(M_PI * problem.positionOf(id)[0]) * std::sin(M_PI * problem.positionOf(id)[1]);
  });
  Values b = withMass.times(psi);
  const Values stiffness = A.times(psi);
  std::transform(b.begin(), b.end(), stiffness.begin(), b.begin(),
                 [=](double both, double alone) { return 2 * M_PI * M_PI * epsilon * (both - alone); });
  const Values T = CSolver(A, {{"max levels", "1"}, {"coarse: max direct size", "10000"}}).apply(b);
  return std::inner_product(T.begin(), T.end(), psi.begin(), 0.0, max<double>,
                            [](double t, double exact) { return std::fabs(t - exact); });
}

TEST(SerialPlasma, EachSchemeHasItsOrderWithoutAnisotropy) {
  for (const auto& [name, order] :
       std::vector{std::pair{"nimrod-q1", 2}, {"nimrod-guenter", 2}, {"nimrod-q2", 4}, {"nimrod-q3", 4}}) {
    const double measured = std::log2(errorOfNimrod(name, 17, 1) / errorOfNimrod(name, 35, 1));
    EXPECT_NEAR(measured, order, 0.3) << name;
  }
}

TEST(SerialPlasma, OnlyTheAccurateSchemesKeepTheHeatInAtAMillion) {
  EXPECT_GT(errorOfNimrod("nimrod-q1", 47, 1e-6), 0.5);
  EXPECT_LT(errorOfNimrod("nimrod-q2", 47, 1e-6), 0.1);
  EXPECT_LT(errorOfNimrod("nimrod-q3", 47, 1e-6), 0.01);
  EXPECT_LT(errorOfNimrod("nimrod-guenter", 47, 1e-6), 0.01);
}

TEST(SerialPlasma, APeriodicAxisHasNoBoundaryAndTheMassIsTheVolume) {
  for (const char* name : {"pinch-q2", "pinch-guenter"}) {
    const Tools::GalleryProblem problem = Tools::galleryProblem({name, 7, std::nullopt, 1e-3, 0.5});
    EXPECT_EQ(problem.grid.numPoints(), 7 * 7 * 8);
    double sum = 0;
    for (const long long layer : {0, 7}) {
      StencilRow row;
      problem.fillRow(problem.grid.idOf({3, 3, layer}), row);
      for (const auto& [column, value] : row) {
        sum += value;
      }
    }
    // Simpson's weights are 2/3 and 4/3 of the spacing.
    const double share = name == std::string("pinch-q2") ? 4.0 / 9 : 1.0;
    EXPECT_NEAR(sum, share * 2 * (10.0 / 512) / 0.5, 1e-12) << name;
  }
  expectError([] { Tools::galleryProblem({"island-q2", 8, std::nullopt, 1.0, 0.0}); }, {"time step is 0"});
}

/// u^T A u on the torus.
double energyOnTorus(const GalleryChoice& choice, const std::function<double(double, double, double)>& u) {
  const Tools::GalleryProblem problem = Tools::galleryProblem(choice);
  const Rows A = galleryRows(choice);
  const Values values = A.vector([&](long long id) {
    const Tools::Position at = problem.positionOf(id);
    return std::sin(M_PI * at[0]) * std::sin(M_PI * at[1]) * u(at[0] - 0.5, at[1] - 0.5, 2 * M_PI * at[2]);
  });
  return A.dot(values, A.times(values));
}

TEST(SerialPlasma, TheSchemesOfTheTorusAgreeOnASmoothFunction) {
  const auto helical = [](double x, double z, double phi) {
    return 1 + 3 * (x * std::cos(phi) + z * std::sin(phi));
  };
  const double cubic = energyOnTorus({"torus-q3", 23}, helical);
  EXPECT_NEAR(energyOnTorus({"torus-q2", 31}, helical) / cubic, 1, 0.03);
  EXPECT_NEAR(energyOnTorus({"torus-guenter", 63}, helical) / cubic, 1, 0.1);
  EXPECT_NEAR(energyOnTorus({"torus-map", 63}, helical) / cubic, 1, 0.1);
  // The mass of sin(pi x) sin(pi z) is a quarter of the volume, 2 pi R.
  const auto one = [](double, double, double) { return 1.0; };
  for (const char* name : {"torus-q2", "torus-map"}) {
    EXPECT_NEAR(
        energyOnTorus({name, 15, std::nullopt, std::nullopt, 1.0}, one) - energyOnTorus({name, 15}, one),
        0.75 * M_PI, 2e-3);
  }
  // The flow is free of divergence, so it moves heat and makes none.
  GalleryChoice withFlow{"torus-q2", 23, std::nullopt, 1e-2};
  const double still = energyOnTorus(withFlow, helical);
  withFlow.flow = 10;
  EXPECT_NEAR(energyOnTorus(withFlow, helical) / still, 1, 1e-4);
  EXPECT_EQ(CSolver(galleryRows(withFlow), {{"max levels", "1"}}).figure("is_matrix_symmetric"), 0);
}

/// u^T A u for a smooth function that vanishes at the wall. Hermite elements take its slopes too.
double energyInDivertedField(const GalleryChoice& choice, int unknownsAtNode, double turns) {
  const Tools::GalleryProblem problem = Tools::galleryProblem(choice);
  const Rows A = galleryRows(choice);
  Tools::Position spacing{1, 1, 1};
  for (long long id = 0; id < A.size; ++id) {
    for (int axis = 0; axis < 3; ++axis) {
      const double at = problem.positionOf(id)[axis];
      spacing[axis] = at > 1e-9 ? std::min(spacing[axis], at) : spacing[axis];
    }
  }
  const Values values = A.vector([&](long long id) {
    const Tools::Position waves{M_PI, M_PI, 2 * M_PI * turns};
    double value = 1;
    for (int axis = 0; axis < 3; ++axis) {
      const double phase = waves[axis] * problem.positionOf(id)[axis] + (axis == 2 ? M_PI / 2 : 0);
      const bool isSlope = (id % unknownsAtNode >> axis) % 2 == 1;
      value *= isSlope ? waves[axis] * spacing[axis] * std::cos(phase) : std::sin(phase);
    }
    return value;
  });
  return A.dot(values, A.times(values));
}

TEST(SerialPlasma, TheSchemesOfTheDivertedFieldAgreeOnASmoothFunction) {
  for (const double epsilon : {1e-8, 1.0}) {
    const auto energy = [&](const char* name, int size, int unknownsAtNode, double turns) {
      return energyInDivertedField({name, size, std::nullopt, epsilon}, unknownsAtNode, turns);
    };
    const double axisymmetric = 2 * M_PI * energy("diverted-bicubic", 40, 4, 0);
    EXPECT_NEAR(energy("diverted-tricubic", 16, 8, 0) / axisymmetric, 1, 0.01);
    // Field lines that end at the wall leave the map an error of first order, which two sizes take out.
    const double extrapolated = 2 * energy("diverted-map", 100, 1, 0) - energy("diverted-map", 50, 1, 0);
    EXPECT_NEAR(extrapolated / axisymmetric, 1, 0.1);
  }
  EXPECT_NEAR(energyInDivertedField({"diverted-map", 100}, 1, 1) /
                  energyInDivertedField({"diverted-tricubic", 30}, 8, 1),
              1, 0.1);
}

TEST(SerialPlasma, ThePotentialLeaksOnlyThroughTheSheathAndEqualTemperaturesExchangeNothing) {
  const auto energyOfOnes = [](const char* name, double epsilon) {
    const Rows A = galleryRows({name, 24, std::nullopt, epsilon});
    const Values ones = A.vector([](long long) { return 1.0; });
    return A.dot(ones, A.times(ones));
  };
  EXPECT_NEAR(energyOfOnes("diverted-potential", 1e-3) / energyOfOnes("diverted-potential", 1e-6), 1000,
              0.01);
  EXPECT_NEAR(energyOfOnes("diverted-species", 0) / energyOfOnes("diverted-map", 0), 1.01, 1e-9);
}

}  // namespace
}  // namespace Loxos::Testing
