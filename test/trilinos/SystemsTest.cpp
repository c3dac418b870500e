#include <Tpetra_BlockCrsMatrix.hpp>

#include "gallery/ElasticityProblems.hpp"
#include "gallery/Gallery.hpp"
#include "support/Fixtures.hpp"

namespace Loxos::Testing {
namespace {

// The slender beam in 3D takes about 30 iterations, unless the default factorises it.
TEST(Systems, ElasticityWithAndWithoutItsModes) {
  for (const auto& [name, size] : {std::pair{"elastic2d", 40},
                                   {"elastic2d-q2", 40},
                                   {"beam2d", 40},
                                   {"elastic3d", 10},
                                   {"elastic3d-q2", 8},
                                   {"beam3d", 10}}) {
    const GalleryChoice choice{name, size, std::nullopt, std::nullopt, std::nullopt, std::nullopt, 0.45};
    const auto allowed = choice.name == "beam3d" ? std::make_unique<AllowFactorisation>() : nullptr;
    const auto A = galleryMatrix(choice, world());
    const auto M =
        createPreconditioner(A, with({choice.name == "beam3d" ? "preset=default" : "coarse: max fill=0"}));
    // Without its modes, the plain levels of elastic2d-q2 take 27 iterations, and half the time of rich ones.
    EXPECT_LE(solve(A, M).iterations,
              choice.name == "beam3d" ? 40 : (choice.name == "elastic2d-q2" ? 30 : 25))
        << name;
    M->setNearNullSpace(rigidBodyModes(choice, A->getDomainMap()));
    M->compute();
    EXPECT_LE(solve(A, M).iterations, choice.name == "beam3d" ? 40 : 25) << name;
  }
}

RCP<Tpetra::BlockCrsMatrix<double>> inBlocks(const CrsMatrix& A, int size) {
  const Map& unknowns = *A.getRowMap();
  const auto nodes = Teuchos::rcp(
      new const Map(unknowns.getGlobalNumElements() / size, localSize(unknowns) / size, 0, world()));
  Tpetra::CrsGraph<> graph(nodes, 27);
  for (int i = 0; i < localSize(unknowns); ++i) {
    for (const auto& entry : rowOf(A, i)) {
      const GlobalOrdinal column = entry.first / size;
      graph.insertGlobalIndices(nodes->getGlobalElement(i / size), 1, &column);
    }
  }
  graph.fillComplete();
  auto blocks = Teuchos::rcp(new Tpetra::BlockCrsMatrix<double>(graph, size));
  for (int i = 0; i < localSize(unknowns); ++i) {
    for (const auto& [column, value] : rowOf(A, i)) {
      blocks->getLocalBlockHostNonConst(i / size, graph.getColMap()->getLocalElement(column / size))(
          i % size, column % size) = value;
    }
  }
  return blocks;
}

TEST(Systems, ABlockMatrixIsItsPointMatrixWithSoManyEquations) {
  const auto A = model("elastic2d", 24);
  const auto M = Teuchos::rcp(new DefaultPreconditioner(inBlocks(*A, 2)));
  M->compute();
  const auto x = randomVectors(A->getDomainMap(), 1, 0);
  EXPECT_LT(relativeDifference(*applied(*M->getLevelMatrix(0), *x), *applied(*A, *x)), 1e-14);
  EXPECT_EQ(M->getTestVectors()->getNumVectors(), 18U);
  EXPECT_NEAR(solve(A, M).iterations, iterationsFor(A, with({"number of equations=2"})), 1);
  expectError([&] { createPreconditioner(A, with({"number of equations=7"})); }, {"is 7", "whole nodes"});
}

}  // namespace
}  // namespace Loxos::Testing
