#include "gallery/Gallery.hpp"
#include "support/Fixtures.hpp"
#include "support/Random.hpp"

namespace Loxos::Testing {
namespace {

int gmresIterations(const RCP<CrsMatrix>& A, const RCP<DefaultPreconditioner>& M) {
  return solve(A, M, *randomVectors(A->getDomainMap(), 1, 0), {KrylovMethod::Gmres}).iterations;
}

int gmresIterations(const RCP<CrsMatrix>& A) {
  return gmresIterations(A, createPreconditioner(A));
}

/// Each row times a factor of either sign, from 0.03 to 30.
void scaleRow(int seed, long long id, RowEntries& row) {
  const double factor = std::copysign(std::pow(30.0, noiseAt(seed, id)), noiseAt(seed, id, 1));
  for (auto& entry : row) {
    entry.second *= factor;
  }
}

RCP<CrsMatrix> withScaledRows(const GalleryChoice& choice, int seed = 0) {
  return alteredModel(choice, [=](long long id, RowEntries& row) { scaleRow(seed, id, row); });
}

TEST(Nonsymmetric, ScaledRowsOfEitherSignCostAtMostTwoIterations) {
  for (const char* name : {"poisson2d", "fe-22", "unstructured"}) {
    const auto A = withScaledRows({name, 48});
    const auto M = createPreconditioner(A);
    // The two systems have the same solution.
    const auto iterationsWith = [](const RCP<CrsMatrix>& B, const RCP<DefaultPreconditioner>& N) {
      return solve(B, N, *applied(*B, *randomVectors(B->getDomainMap(), 1, 0)), {KrylovMethod::Gmres})
          .iterations;
    };
    EXPECT_LE(iterationsWith(A, M),
              iterationsWith(model(name, 48), createPreconditioner(model(name, 48))) + 2)
        << name;
    EXPECT_FALSE(M->getSummary().isSymmetric || M->getSummary().isMatrixSymmetric);
  }
  EXPECT_LE(gmresIterations(model("stretched", 60)), 11);
}

TEST(Nonsymmetric, RandomDefiniteMatricesMayHaveTheirRowsScaled) {
  for (int seed = 1; seed <= 6; ++seed) {
    const std::vector<StencilRow> rows = randomDefiniteRows(seed);
    const auto size = static_cast<long long>(rows.size());
    const auto scaled =
        matrixOf(size, [&](long long id, RowEntries& row) { scaleRow(seed, id, row = rows[id]); });
    EXPECT_LE(iterationsFor(scaled),
              iterationsFor(matrixOf(size, [&](long long id, RowEntries& row) { row = rows[id]; })) + 3)
        << seed;
  }
}

TEST(Nonsymmetric, ANegativeNeumannLaplacianWithAPinnedRow) {
  const auto A = alteredModel({"poisson2d", 40}, [](long long id, RowEntries& row) {
    makeNeumann(id, row);
    for (auto& entry : row) {
      entry.second = -entry.second;
    }
    row = id == 777 ? RowEntries{{id, 1.0}} : row;
  });
  EXPECT_LE(gmresIterations(A), 10);
}

/// Periodic in y: the last grid line repeats the first. Each equation there is added to its master's, and
/// gives way to a constraint. The columns are condensed too, or left as they were.
RCP<CrsMatrix> withPeriodicRows(bool condensesColumns, double shift) {
  constexpr long long n = 40;
  constexpr long long period = n * (n - 1);
  const GalleryProblem problem = galleryProblem({"fe-22", n, std::nullopt, 0.5});
  return matrixOf(n * n, [&](long long id, RowEntries& row) {
    if (id >= period) {
      row = {{id, 1.0}, {id - period, -1.0}};
      return;
    }
    // All rows take the stencil of the second line, moved to their own.
    problem.fillRow(n + id % n, row);
    for (auto& [column, value] : row) {
      column += id - id % n - n;
      column = column < 0 ? column + period : (condensesColumns ? column % period : column);
    }
    row.emplace_back(id, shift);
  });
}

TEST(Nonsymmetric, ConstraintRowsAreEliminatedAlsoUnderReuse) {
  for (const bool condensesColumns : {true, false}) {
    const auto A = withPeriodicRows(condensesColumns, 0);
    const auto M = createPreconditioner(A, with({"reuse: type=interpolation"}));
    EXPECT_LE(gmresIterations(A, M), 10);
    EXPECT_FALSE(M->getEigenvalueEstimates().empty()) << "what is left is symmetric";
    const auto later = withPeriodicRows(condensesColumns, 0.01);
    M->setMatrix(later);
    M->compute();
    EXPECT_TRUE(M->getSummary().reusedSetup);
    EXPECT_LE(gmresIterations(later, M), 10);
  }
}

TEST(Nonsymmetric, AdvectionAndMultiPointFluxes) {
  for (const auto& [name, mostIterations] :
       {std::pair{"upwind", 10}, {"recirculation", 11}, {"advection-fe", 10}, {"cross-flux", 30}}) {
    const auto A = model(name, 80);
    const auto M = createPreconditioner(A, with({"coarse: max fill=0"}));
    const int iterations = gmresIterations(A, M);
    EXPECT_LE(iterations, mostIterations) << name;
    EXPECT_NEAR(std::log2(1.0 * M->getSummary().predictedIterations / iterations), 0, 1) << name;
    EXPECT_EQ(chooseKrylovMethod("", M->getSummary()), KrylovMethod::Gmres);
    expectPhrases(concat(M->getSummary()), {"CG is not valid"});
  }
  EXPECT_LE(gmresIterations(withScaledRows({"cross-flux", 60, std::nullopt, 1e-2})), 18);
}

TEST(Nonsymmetric, ClosedStreamlinesWithoutABoundaryCondition) {
  EXPECT_LE(iterationsFor(alteredModel({"recirculation", 60}, makeNeumann)), 12);
}

TEST(Nonsymmetric, EveryKindOfReuseAndThePapersPreset) {
  for (const char* kind :
       {"reuse: type=test vectors", "reuse: type=coarse points", "reuse: type=interpolation"}) {
    for (const auto& [first, second] :
         {std::pair(withScaledRows({"fe-22", 40}, 1), withScaledRows({"fe", 40, 0.41}, 2)),
          std::pair(model("upwind", 40), galleryMatrix({"upwind", 40, 0.55}, world()))}) {
      const auto M = createPreconditioner(first, with({kind}));
      M->setMatrix(second);
      M->compute();
      EXPECT_TRUE(M->getSummary().reusedSetup) << kind;
      EXPECT_LE(gmresIterations(second, M), gmresIterations(second) + 3) << kind;
    }
  }
  EXPECT_LE(iterationsFor(model("upwind", 24), with({"preset=paper"})), 8);
}

TEST(Nonsymmetric, AdvectionBeyondTheMethodIsNamed) {
  const auto A = galleryMatrix({"advection-fe", 60, std::nullopt, std::nullopt, std::nullopt, 40.0}, world());
  expectError([&] { createPreconditioner(A, with({"coarse: max fill=0"})); }, {"advection", "Stabilise"});
}

}  // namespace
}  // namespace Loxos::Testing
