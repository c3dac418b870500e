#include <cmath>

#include "c/UserRows.hpp"
#include "distributed/MpiNetwork.hpp"
#include "solver/Solver.hpp"
#include "support/HardMatrices.hpp"

namespace Loxos::Testing {
namespace {

const char* const kinds[] = {"auto", "interpolation"};

Rows turnedTo(double angle, double epsilon = 1e-4) {
  return galleryRows({"fe", 64, angle, epsilon});
}

Rows shiftedLaplacian(double shift) {
  return galleryRows({"poisson2d", 100}, [=](long long id, StencilRow& row) { row.emplace_back(id, shift); });
}

/// A disc of Dirichlet rows, as identity rows or with a penalty.
Rows withDiscAt(double centre, bool isPenalty) {
  const auto isInside = [=](long long id) {
    return std::hypot(id % 100 - centre, std::floor(id / 100.0) - 50) < 15;
  };
  return galleryRows({"poisson2d", 100}, [=](long long id, StencilRow& row) {
    for (auto& [column, value] : row) {
      if (isPenalty) {
        value += isInside(id) && column == id ? 1e12 : 0.0;
      } else if (isInside(id) || isInside(column)) {
        value = column == id ? 1.0 : 0.0;
      }
    }
  });
}

/// The most iterations that reuse takes along the sequence, over those of a full setup.
double worstSlowdown(const char* kind, const std::vector<Rows>& sequence) {
  CSolver M(sequence.front(), {{"reuse: type", kind}});
  double worst = 0;
  for (auto A = sequence.begin() + 1; A != sequence.end(); ++A) {
    const double fresh = iterationsToSolve(*A, CSolver(*A), A->noise(0));
    worst = std::max(worst, iterationsToSolve(*A, M.setUp(*A), A->noise(0)) / fresh);
  }
  return worst;
}

TEST(Reuse, ItIsStationaryOnAFixedMatrix) {
  const Rows A = turnedTo(0.4);
  const int fresh = iterationsToSolve(A);
  for (const char* kind : kinds) {
    CSolver M(A, {{"reuse: type", kind}});
    const Values first = M.setUp(A).apply(A.noise(1));
    for (int call = 0; call < 20; ++call) {
      EXPECT_EQ(M.setUp(A).figure("reused_setup"), 1) << kind;
    }
    Values change = M.apply(A.noise(1));
    std::transform(change.begin(), change.end(), first.begin(), change.begin(), std::minus<>());
    EXPECT_LE(A.dot(change, change), 1e-20 * A.dot(first, first)) << kind;
    EXPECT_LE(iterationsToSolve(A, M), fresh + 1) << kind;
  }
}

TEST(Reuse, AMovingDirichletRegionTakesAboutTheIterationsOfAFullSetup) {
  for (const char* kind : kinds) {
    for (const bool isPenalty : {false, true}) {
      EXPECT_LE(worstSlowdown(
                    kind, {withDiscAt(30, isPenalty), withDiscAt(31, isPenalty), withDiscAt(70, isPenalty)}),
                1.3)
          << kind;
    }
  }
}

TEST(Reuse, OrdinaryChangesNeverDoubleTheIterations) {
  std::vector<std::vector<Rows>> sequences{
      {shiftedLaplacian(1e4), shiftedLaplacian(0), shiftedLaplacian(1e4)},
      {},
      {},
      {turnedTo(0.4), turnedTo(0.4, 1), turnedTo(0.4)},
      {shiftedLaplacian(0), withDiscAt(50, false)},
      {shiftedLaplacian(1), shiftedLaplacian(0.8), shiftedLaplacian(0.6), shiftedLaplacian(0.45)}};
  for (int step = 0; step < 9; ++step) {
    sequences[1].push_back(shiftedLaplacian(10 * std::pow(0.2, step)));
    sequences[2].push_back(turnedTo(0.4 - 0.05 * step));
  }
  for (const char* kind : kinds) {
    for (std::size_t k = 0; k < sequences.size(); ++k) {
      EXPECT_LE(worstSlowdown(kind, sequences[k]), 2) << kind << ", sequence " << k;
    }
  }
}

TEST(Reuse, AFloatingStripKeepsAllOfItsNullVectors) {
  const AllowFactorisation allowed;
  const Rows A = elasticStrip(300, 3, false);
  for (const auto& [kind, fill] :
       std::vector{std::pair("auto", "1e6"), {"interpolation", "1e6"}, {"auto", "0"}}) {
    CSolver M(A, {{"reuse: type", kind}, {"coarse: max fill", fill}});
    EXPECT_EQ(M.figure("null_vectors"), 3);
    EXPECT_EQ(M.setUp(A).figure("null_vectors"), 3);
    EXPECT_EQ(M.figure("reused_setup"), 1);
  }
}

TEST(Reuse, WhatChangesTheLevelsIsObeyed) {
  const Rows A = turnedTo(0.4);
  for (const auto& [name, value] : std::vector{std::pair("max levels", "2"),
                                               {"test vectors: count", "32"},
                                               {"strategy", "rich"},
                                               {"cycle type", "V"}}) {
    CSolver M(A, {{"reuse: type", "interpolation"}});
    check(loxos_set_parameter(M.raw(), name, value));
    EXPECT_EQ(M.setUp(A).figure("reused_setup"), 0) << name;
    EXPECT_TRUE(M.apply(A.noise(0)) == CSolver(A, {{name, value}}).apply(A.noise(0))) << name;
  }
  CSolver M(A, {{"reuse: type", "interpolation"}});
  EXPECT_EQ(M.setUp(A, {A.noise(1)}).figure("reused_setup"), 0);
  EXPECT_EQ(M.setUp(A, {A.noise(1)}).figure("reused_setup"), 1);
  EXPECT_EQ(M.setUp(A, {A.noise(2)}).figure("reused_setup"), 0);
}

TEST(Reuse, ItRaisesNoErrorThatAFreshSetupWouldNot) {
  // The old interpolation gives the reversed flow a coarse level with a negative diagonal, or a useless one.
  const auto flow = [](double peclet) { return flowAcrossTheField(48, 1, peclet); };
  const auto scaled = [&](int seed) {
    return withRowsScaled(flow(3), [=](long long id) { return std::pow(1e3, noiseAt(seed, id)); });
  };
  CSolver M(flow(3),
            {{"reuse: type", "interpolation"}, {"coarse: max fill", "0"}, {"reuse: max slowdown", "1e6"}});
  for (const Rows& A : {scaled(1), scaled(2), flow(30), flow(1e-4), flow(0)}) {
    EXPECT_NO_THROW(M.setUp(A));
    EXPECT_LE(iterationsToTheSolution(A, M), 100);
  }
}

/// A chain of setups on the solver itself, where it shows what they share.
class Setups {
 public:
  const KeptSetup& next(const Rows& A, const Settings& settings) {
    const UserRows rows(comm_, 0, A.numOwned(), A.offsets.data(), A.columns.data(), A.values.data());
    solver_.setUp({{rows.partition(), [=] { return rows.view(); }, {}, {}}, settings, {}});
    return solver_.hierarchy().kept;
  }

  bool takesTheQuickWay(const Rows& A) {
    Settings settings;
    settings.reuse = {Reuse::Interpolation, 1e6};
    const Array<double> before =
        std::exchange(weights_, next(A, settings).interpolation->transfers[0].P.rows.values);
    return before.data() == weights_.data();
  }

 private:
  Comm comm_ = std::make_shared<Communicator>(networkOf(MPI_COMM_WORLD));
  Solver solver_;
  Array<double> weights_;
};

TEST(Reuse, OnlyValuesAreRedoneWhileThePatternAndTheScalingHold) {
  const auto withHeavierDiagonal = [](double factor) {
    return galleryRows({"fe", 64, 0.4}, [=](long long id, StencilRow& row) {
      for (auto& [column, value] : row) {
        value *= column == id && id < 300 ? factor : 1.0;
      }
    });
  };
  Setups setups;
  EXPECT_FALSE(setups.takesTheQuickWay(turnedTo(0.4)));
  EXPECT_TRUE(setups.takesTheQuickWay(turnedTo(0.5)));
  EXPECT_TRUE(setups.takesTheQuickWay(withHeavierDiagonal(10)));
  EXPECT_FALSE(setups.takesTheQuickWay(withHeavierDiagonal(100)));
  EXPECT_TRUE(setups.takesTheQuickWay(withHeavierDiagonal(200)));
  EXPECT_FALSE(setups.takesTheQuickWay(turnedTo(0.4)));
  EXPECT_FALSE(setups.takesTheQuickWay(galleryRows({"fe", 64, 0.4}, [](long long id, StencilRow& row) {
    if (id == 5 || id == 15) {
      row.emplace_back(20 - id, -1e-3);
    }
  })));
}

TEST(Reuse, AFirstSetupKeepsNothingBesideTheCycleUnlessAskedTo) {
  Setups setups;
  const KeptSetup& kept = setups.next(turnedTo(0.4), {});
  EXPECT_FALSE(kept.vectors || kept.interpolation);
  EXPECT_GT(kept.levels.size(), 2U);
}

}  // namespace
}  // namespace Loxos::Testing
