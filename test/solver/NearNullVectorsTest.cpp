#include <cmath>

#include "support/Elasticity.hpp"

namespace Loxos::Testing {
namespace {

/// Noise without its part in the span of the vectors, and then with `share` of its norm along the first.
Values nearlyConsistent(const Rows& A, std::vector<Values> nullVectors, double share) {
  const auto add = [](double factor, const Values& x, Values& y) {
    std::transform(y.begin(), y.end(), x.begin(), y.begin(),
                   [=](double u, double v) { return u + factor * v; });
  };
  nullVectors.push_back(A.noise(0));
  for (std::size_t k = 0; k < nullVectors.size(); ++k) {
    for (std::size_t j = 0; j < k; ++j) {
      add(-A.dot(nullVectors[j], nullVectors[k]) / A.dot(nullVectors[j], nullVectors[j]), nullVectors[j],
          nullVectors[k]);
    }
  }
  Values b = nullVectors.back();
  add(share * std::sqrt(A.dot(b, b) / A.dot(nullVectors[0], nullVectors[0])), nullVectors[0], b);
  return b;
}

Values ones(const Rows& A) {
  return A.vector([](long long) { return 1.0; });
}

/// The five-point Neumann problem with a conductivity for each point.
Rows neumannProblem(long long side, const std::function<double(long long, long long)>& conductivity) {
  return galleryRows({"poisson2d", side}, [&](long long id, StencilRow& row) {
    for (auto& [column, value] : row) {
      const double mean =
          2 / (1 / conductivity(id % side, id / side) + 1 / conductivity(column % side, column / side));
      value = column == id ? 0.0 : value * mean;
    }
    makeNeumann(id, row);
  });
}

TEST(Singular, CGConvergesWhenBIsConsistentToATenthOfTheTolerance) {
  for (const GalleryChoice& choice : std::vector{
           GalleryChoice{"poisson2d", 12}, {"poisson2d", 150}, {"poisson3d", 20}, {"fd", 90, 0.7, 0.5}}) {
    const Rows A = galleryRows(choice, makeNeumann);
    const CSolver M(A);
    EXPECT_EQ(M.figure("null_vectors"), 1);
    expectSymmetricPositive(A, M);
    EXPECT_LE(iterationsToSolve(A, M, nearlyConsistent(A, {ones(A)}, 1e-9)), 12) << choice.name;
    EXPECT_LE(iterationsToSolve(A, M, nearlyConsistent(A, {ones(A)}, 1e-6), 3e-6), 10)
        << "and even to a third";
  }
}

TEST(Singular, BubblesOfHighContrast) {
  for (const double contrast : {1e-5, 1e5}) {
    const Rows A = neumannProblem(120, [=](long long x, long long y) {
      return std::hypot(x % 30 - 15, y % 30 - 15) < 9 ? contrast : 1.0;
    });
    EXPECT_LE(iterationsToSolve(A, CSolver(A), nearlyConsistent(A, {ones(A)}, 1e-10)), 15) << contrast;
  }
}

TEST(Singular, FloatingPartsBesideAGroundedOne) {
  constexpr long long side = 96;
  for (const long long partSide : {3, 32}) {
    const auto partOf = [&](long long id) { return id % side / partSide + side * (id / side / partSide); };
    const Rows A = galleryRows({"poisson2d", side}, [&](long long id, StencilRow& row) {
      for (auto& [column, value] : row) {
        value = partOf(column) == partOf(id) ? value : 0;
      }
      makeNeumann(id, row);
      row.emplace_back(id, id == 0 ? 1.0 : 0.0);
    });
    const CSolver M(A);
    Values b = A.consistentRightHandSide();
    for (double& entry : b) {
      entry += 1e-9;
    }
    EXPECT_LE(iterationsToSolve(A, M, b), 12) << partSide;
    EXPECT_EQ(M.figure("null_vectors"), (side / partSide) * (side / partSide) - 1);
  }
}

Rows rescaledNeumann(const char* name, const std::function<double(long long)>& factor) {
  return galleryRows({name, 80}, [&](long long id, StencilRow& row) {
    makeNeumann(id, row);
    for (auto& [column, value] : row) {
      value *= factor(id) * factor(column);
    }
  });
}

TEST(Singular, ANullVectorThatIsNotTheConstant) {
  const auto factor = [](long long id) { return std::pow(3.0, noiseAt(4, id)); };
  const Rows jumps = rescaledNeumann("jumps", factor);
  const Rows plain = rescaledNeumann("poisson2d", factor);
  const Values z = plain.vector([&](long long id) { return 1 / factor(id); });
  const auto expectFound = [&](const Rows& A, const CSolver& M) {
    EXPECT_EQ(M.figure("null_vectors"), 1);
    EXPECT_LE(iterationsToSolve(A, M, nearlyConsistent(A, {z}, 1e-9)), 15);
  };
  expectFound(jumps, CSolver(jumps, {}, {z}));
  expectFound(plain, CSolver(plain));
}

TEST(Singular, AFloatingBodyWithItsRigidBodyModesAndWithout) {
  const Elasticity cube(9, false);
  const Rows& A = cube.matrix();
  for (const CSolver& M : {CSolver(A, {}, cube.rigidBodyModes()), CSolver(A)}) {
    EXPECT_EQ(M.figure("null_vectors"), 6);
    EXPECT_LE(iterationsToSolve(A, M, nearlyConsistent(A, cube.rigidBodyModes(), 1e-9)), 25);
  }
}

TEST(Singular, AWeakGroundIsNotTakenForNone) {
  const Rows A = galleryRows({"poisson2d", 60}, [](long long id, StencilRow& row) {
    makeNeumann(id, row);
    row.emplace_back(id, id == 0 ? 1e-3 : 0.0);
  });
  const CSolver M(A);
  EXPECT_EQ(M.figure("null_vectors"), 0);
  EXPECT_LE(iterationsToSolve(A, M, A.noise(0)), 12);
}

TEST(Singular, ReuseFollowsTheNullSpaceAsItComesAndGoes) {
  for (const char* kind : {"auto", "interpolation"}) {
    const auto shifted = [](double shift) {
      return galleryRows({"poisson2d", 64}, [=](long long id, StencilRow& row) {
        makeNeumann(id, row);
        row.emplace_back(id, shift);
      });
    };
    CSolver M(shifted(1e-4), {{"reuse: type", kind}});
    for (const double shift : {0.0, 0.0, 1e-4}) {
      const Rows A = shifted(shift);
      EXPECT_EQ(M.setUp(A).figure("null_vectors"), shift == 0 ? 1 : 0) << kind;
      EXPECT_LE(iterationsToSolve(A, M, nearlyConsistent(A, {ones(A)}, 1e-9)), 12) << kind;
    }
  }
}

TEST(UserVectors, RigidBodyModesDoNoHarm) {
  const Elasticity cube(13, true);
  const Rows& A = cube.matrix();
  const std::vector<Values> modes = cube.rigidBodyModes();
  const int without = iterationsToSolve(A, CSolver(A), A.noise(0));
  for (const std::vector<Values>& given :
       std::vector{modes, {modes[0]}, {modes[1]}, {modes[4], modes[2], modes[0]}}) {
    EXPECT_LE(iterationsToSolve(A, CSolver(A, {}, given), A.noise(0)), without + 1) << given.size();
  }
}

TEST(UserVectors, UselessOnesDoNoHarm) {
  for (const char* name : {"fe-22", "jumps", "scaled"}) {
    const Rows A = galleryRows({name, 80});
    const int without = iterationsToSolve(A);
    const std::vector<std::function<double(long long)>> entries{
        [](long long) { return 0.0; },
        [](long long) { return -1e200; },
        [](long long id) { return noiseAt(9, id); },
        [](long long id) { return id % 80 < 40 ? 1.0 : 0.0; },
        [](long long id) { return id % 80 - 39.5; },
        [](long long id) { return id == 3000 ? 1.0 : 0.0; },
        [](long long id) { return std::sin(M_PI * (id % 80 + 1) / 40.5); }};
    for (std::size_t k = 0; k < entries.size(); ++k) {
      EXPECT_LE(iterationsToSolve(A, CSolver(A, {}, {A.vector(entries[k])})), without + 1)
          << name << ", " << k;
    }
  }
}

}  // namespace
}  // namespace Loxos::Testing
