#include <cmath>

#include "krylov/InverseIteration.hpp"
#include "krylov/Prediction.hpp"
#include "krylov/Solve.hpp"
#include "support/HardMatrices.hpp"

namespace Loxos::Testing {
namespace {

/// With no preconditioner.
LinearSystem diagonalSystem(const std::vector<double>& eigenvalues) {
  const int size = static_cast<int>(eigenvalues.size());
  const Partition partition(std::make_shared<Communicator>(), size);
  Matrix A = identityLike({partition, {}, {filled("offsets", size + 1, 0), {}, {}}});
  A.rows.values = toArray("values", eigenvalues);
  return {PlacedMatrix(A), [=](Vectors r, Vectors z) { std::copy_n(r.data, size, z.data); }, {}, true};
}

TEST(SerialKrylov, TheTermsOfASolutionAreOrthogonalInEnergyAndSumToIt) {
  const std::vector<double> eigenvalues{0.05, 0.4, 0.9, 1.2};
  const LinearSystem system = diagonalSystem(eigenvalues);
  const VectorSpace space(system.A, 1);
  const auto ones = [&] { return space.tabulate([](int, int) { return 1.0; }); };
  const auto terms = termsOfSolution({system, space, ones(), ones()}, 2, 2);
  double overlap = 0;
  for (int i = 0; i < 4; ++i) {
    EXPECT_NEAR(terms[0].data()[i] + terms[1].data()[i], 1 / eigenvalues[i], 1e-10);
    overlap += terms[0].data()[i] * eigenvalues[i] * terms[1].data()[i];
  }
  EXPECT_NEAR(overlap, 0, 1e-10);
  EXPECT_GT(terms[1].data()[0], 5) << "the later term holds the lowest mode";
}

TEST(SerialKrylov, ARestartAppliesThePreconditionerNoMoreThanAStep) {
  const std::vector<double> eigenvalues{0.8, 0.9, 1.1, 1.2};
  LinearSystem system = diagonalSystem(eigenvalues);
  int applications = 0;
  system.precondition = [&, identity = system.precondition](Vectors r, Vectors z) {
    ++applications;
    identity(r, z);
  };
  const Values b(4, 1.0);
  Values x(4, 0.0);
  const SolveResult result = Details::solve(system, {0.8}, {b.data(), 4, 1}, {x.data(), 4, 1},
                                            {1e-10, 100, KrylovOptions::Method::Gmres, 1});
  ASSERT_TRUE(result.converged);
  EXPECT_GT(result.iterations, 4);
  EXPECT_EQ(applications, result.iterations + 1);  // the last one estimates the error
  for (int i = 0; i < 4; ++i) {
    EXPECT_NEAR(x[i], 1 / eigenvalues[i], 1e-9);
  }
}

TEST(SerialKrylov, BothMethodsFindTheEigenvaluesOfASmallMatrix) {
  const std::vector<double> eigenvalues{0.05, 0.4, 0.9, 1.2};
  const LinearSystem system = diagonalSystem(eigenvalues);
  const VectorSpace space(system.A, 1);
  for (const auto start : {startConjugateGradients, startGmres}) {
    const auto method = start({system, space, space.tabulate([](int, int) { return 1.0; }),
                               space.tabulate([](int i, int) { return 1.0 + i; })});
    while (method->steps() < 4) {
      method->step();
    }
    std::vector<std::complex<double>> found = method->ritzValues(0);
    std::sort(found.begin(), found.end(), [](const auto& a, const auto& b) { return a.real() < b.real(); });
    const auto x = space.zero();
    method->addSolution(allColumns(1), x);
    for (int i = 0; i < 4; ++i) {
      EXPECT_NEAR(std::abs(found[i] - eigenvalues[i]), 0, 1e-12);
      EXPECT_NEAR(x.data()[i], 1 / eigenvalues[i], 1e-10);
    }
  }
  EXPECT_NEAR(chebyshevIterations(1.0 / 9, 1), std::log2(2e8), 1e-9);
}

TEST(SerialKrylov, OfTwoTestsThatHaveNotSettledTheOneWithLessErrorWins) {
  constexpr int size = 400;
  std::vector<double> eigenvalues(size);
  for (int i = 0; i < size; ++i) {
    eigenvalues[i] = std::pow(1e-12, 1.0 * i / size);
  }
  LinearSystem system = diagonalSystem(eigenvalues);
  const VectorSpace space(system.A, 1);
  const auto ones = space.tabulate([](int, int) { return 1.0; });
  Prediction weak = Predictor({system, space, ones, ones, ones}).run({3});
  system.precondition = [&](Vectors r, Vectors z) {
    std::transform(r.data, r.data + size, eigenvalues.begin(), z.data,
                   [](double entry, double eigenvalue) { return entry / std::sqrt(eigenvalue); });
  };
  const Prediction better = Predictor({system, space, ones, ones, ones}).run({3});
  ASSERT_TRUE(weak.isHopeless() && better.isHopeless());
  weak.iterations = better.iterations / 2;  // as when its Ritz values have seen less of the spectrum
  EXPECT_TRUE(better.beats(weak));
  EXPECT_FALSE(weak.beats(better));
}

TEST(Solve, ItTakesTheIterationsOfTheTextbookAndReportsTheTrueResidual) {
  const Rows A = galleryRows({"fe-22", 64});
  const CSolver M(A);
  const Values b = A.noise(0);
  const CSolver::Solution attempt = M.attempt(b);
  EXPECT_EQ(attempt.converged, 1);
  EXPECT_EQ(attempt.iterations, iterationsToSolve(A, M, b));
  EXPECT_NEAR(attempt.relative_residual / A.distance(A.times(attempt.x), b), 1, 1e-3);
}

TEST(Solve, TheEstimateIsNeitherBelowTheErrorNorFarAboveIt) {
  for (const GalleryChoice& choice : std::vector{
           GalleryChoice{"circles", 64}, {"jumps", 64}, {"scaled", 64}, {"upwind", 64}, {"stretched", 64}}) {
    const Rows A = galleryRows(choice);
    for (const char* cycle : {"AMLI", "nonlinear AMLI"}) {
      const CSolver M(A, {{"cycle type", cycle}});
      for (const double tolerance : {1e-3, 1e-8}) {
        const CSolver::Solution attempt = M.attempt(A.times(A.smoothAndRough()), tolerance);
        const double error = A.distance(attempt.x, A.smoothAndRough());
        EXPECT_EQ(attempt.converged, 1) << choice.name;
        EXPECT_LE(error, std::sqrt(tolerance)) << choice.name;
        EXPECT_GE(attempt.estimated_error, error / 2) << choice.name << ", " << cycle;
        EXPECT_LE(attempt.estimated_error, 30 * error) << choice.name << ", " << cycle;
      }
    }
  }
}

TEST(Solve, ASmallResidualDoesNotHideTheErrorInLensesOfSand) {
  const AllowFactorisation allowed;
  for (const double shale : {1e-7, 1e-9, 1e-10}) {
    const Rows A = sandLenses(80, shale);
    const Values ones = A.vector([](long long) { return 1.0; });
    for (const char* strategy : {"auto", "plain"}) {
      const CSolver::Solution attempt = CSolver(A, {{"strategy", strategy}}).attempt(A.times(ones));
      EXPECT_EQ(attempt.converged, 1) << attempt.message;
      EXPECT_LE(A.distance(attempt.x, ones), 1e-3) << shale << ", " << strategy;
    }
  }
}

TEST(Solve, AnErrorThatIsLeftIsNamedAndNoLooserToleranceIsAdvised) {
  const Rows A = sandLenses(80, 1e-10);
  const Values ones = A.vector([](long long) { return 1.0; });
  const CSolver M(A, {{"strategy", "plain"}, {"max levels", "2"}});
  const CSolver::Solution attempt = M.attempt(A.times(ones), 1e-6, 30);
  EXPECT_GT(A.distance(attempt.x, ones), 0.1) << "or else this matrix tests nothing";
  EXPECT_EQ(attempt.converged, 0);
  EXPECT_GT(attempt.estimated_error, 1e-3);
  EXPECT_EQ(attempt.message.find("Ask for a tolerance"), std::string::npos);
}

TEST(Solve, BlocksOfColumnsWithAZeroOneAndAnExactGuess) {
  for (const char* name : {"jumps", "upwind"}) {
    const Rows A = galleryRows({name, 40});
    const CSolver M(A);
    constexpr int count = 10;
    const std::int64_t stride = A.numOwned() + 1;
    Values b(count * stride, 0.0);
    Values x(count * stride, 0.0);
    const auto solutionOf = [&](int c) {
      return A.vector([=](long long id) { return std::pow(1e20, c - 4) * noiseAt(c, id); });
    };
    for (int c = 1; c < count; ++c) {
      std::copy_n(A.times(solutionOf(c)).begin(), A.numOwned(), b.begin() + c * stride);
    }
    std::fill_n(x.begin(), stride, 7.0);
    std::copy_n(solutionOf(2).begin(), A.numOwned(), x.begin() + 2 * stride);
    check(loxos_solve(M.raw(), count, b.data(), stride, x.data(), stride, 1e-10, 100, nullptr));
    const auto column = [&](int c) {
      return Values(x.begin() + c * stride, x.begin() + (c + 1) * stride - 1);
    };
    EXPECT_EQ(A.dot(column(0), column(0)), 0);
    EXPECT_EQ(x[stride - 1], 7);
    EXPECT_TRUE(column(2) == solutionOf(2));
    for (int c = 1; c < count; ++c) {
      EXPECT_LE(A.distance(column(c), solutionOf(c)), 1e-6) << name << ", " << c;
    }
  }
}

TEST(Solve, RestartedGmresGoesOnWithAWeakPreconditioner) {
  const Rows A = galleryRows({"recirculation", 100, std::nullopt, std::nullopt, std::nullopt, 0.1});
  const CSolver::Solution attempt = CSolver(A, {{"max levels", "1"}}).attempt(A.times(A.smoothAndRough()));
  EXPECT_EQ(attempt.converged, 1);
  EXPECT_GT(attempt.iterations, defaultRestart);
  EXPECT_LE(A.distance(attempt.x, A.smoothAndRough()), 1e-4);
}

TEST(Solve, EachFailureNamesItsOwnCause) {
  const Rows A = galleryRows({"fe-22", 40});
  const CSolver M(A);
  expectPhrases(M.attempt(A.noise(0), 1e-8, 2).message, {"limit of 2"});
  expectPhrases(M.attempt(A.noise(0), 1e-36).message, {"Ask for a tolerance"});
  expectError([&] { M.attempt(A.noise(0), 0); }, {"tolerance"});
  expectError([&] { M.attempt(A.vector([](long long id) { return id == 0 ? NAN : 1.0; })); }, {"NaN"});
  expectError([&] { CSolver().attempt(A.noise(0)); }, {"no setup"});
  const Rows neumann = galleryRows({"poisson2d", 40}, makeNeumann);
  const auto density = [](long long id) { return 2 + noiseAt(1, id); };
  for (const Rows& singular : {neumann, withRowsScaled(neumann, density)}) {
    const CSolver::Solution attempt =
        CSolver(singular).attempt(A.vector([](long long id) { return 1 + noiseAt(0, id); }));
    expectPhrases(attempt.message, {"not in its range"});
    EXPECT_LE(attempt.iterations, 20);
  }
}

}  // namespace
}  // namespace Loxos::Testing
