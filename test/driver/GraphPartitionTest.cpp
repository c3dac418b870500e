#include "distributed/Bytes.hpp"
#include "driver/RunLoxos.hpp"
#include "io/MatrixMarket.hpp"

namespace Loxos::Testing {
namespace {

constexpr long long side = 60;

/// The model problem with point p in row `stride` p, modulo the size.
std::string writeShuffled(const ScratchFolder& folder, long long stride) {
  const GalleryProblem problem = galleryProblem({"fe-22", side});
  std::vector<long long> pointIn(problem.numRows);
  for (long long p = 0; p < problem.numRows; ++p) {
    pointIn[p * stride % problem.numRows] = p;
  }
  const auto A = matrixOf(problem.numRows, [&](long long id, StencilRow& row) {
    problem.fillRow(pointIn[id], row);
    for (auto& entry : row) {
      entry.first = entry.first * stride % problem.numRows;
    }
  });
  std::string path = folder.path("A" + std::to_string(stride) + ".mtx");
  OutputFile file(path, MPI_COMM_WORLD);
  writeMatrix(file, *A);
  return path;
}

TEST(CommandPartition, ShuffledRowsCostHardlyMoreTrafficThanOrderedOnes) {
#ifndef LOXOS_COMMAND_HAS_SCOTCH
  GTEST_SKIP() << "Scotch was not found";
#endif
  const ScratchFolder folder;
  const auto bytesFor = [](const std::vector<std::string>& arguments) -> double {
    return reportOf(arguments)["levels"][0]["cycle"]["bytes"];
  };
  const double ordered = bytesFor({writeShuffled(folder, 1), "--set", "repartition: min rows per proc=0"});
  const std::string shuffled = writeShuffled(folder, 1013);
  EXPECT_LE(bytesFor({shuffled, "--set", "repartition: min rows per proc=0"}), 1.2 * ordered);
  EXPECT_GE(bytesFor({shuffled, "--no-partition"}), 5 * ordered);
}

TEST(CommandPartition, VectorsKeepTheOrderOfTheFileEvenInSmallMessages) {
  const ScratchFolder folder;
  const std::string path = writeShuffled(folder, 1013);
  const auto A = readMatrix(path, world());
  const auto x = randomVectors(A->getDomainMap(), 1, 3);
  OutputFile rightHandSide(folder.path("b.mtx"), MPI_COMM_WORLD);
  writeVectors(rightHandSide, *applied(*A, *x));

  const std::size_t usual = std::exchange(Details::Bytes::mostCounted, 960);
  reportOf({path, "--rhs", folder.path("b.mtx"), "--solution", folder.path("x.mtx")});
  Details::Bytes::mostCounted = usual;
  EXPECT_LT(relativeDifference(*readVectors(folder.path("x.mtx"), A->getDomainMap()), *x), 1e-5);
}

}  // namespace

}  // namespace Loxos::Testing
