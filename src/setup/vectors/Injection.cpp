#include "setup/vectors/Injection.hpp"

#include "base/Stage.hpp"
#include "setup/vectors/BlockKernels.hpp"
#include "setup/vectors/Blocks.hpp"

namespace Loxos::Details {
namespace {

VectorBlock injectBlock(const Matrix& A, const Splitting& splitting, const VectorBlock& vectors) {
  if (vectors.count == 0) {
    return {};
  }
  const auto points = splitting.coarsePoints;
  VectorBlock injected(splitting.toCoarseOwners.size() + roomForGhosts(A.columns), vectors.count);
  forEach("Loxos::Vectors::inject", length(points), [=](int j) {
    const float* from = vectors.row(points(j));
    float* to = injected.row(j);
    for (int k = 0; k < vectors.stride(); k += packSize) {
      FloatPack::load(from + k).store(to + k);
    }
  });
  splitting.toCoarseOwners.move(injected.data.data(), injected.stride());
  return injected;
}

}  // namespace

TestVectors injectVectors(const Matrix& A, const Splitting& splitting, const TestVectors& vectors) {
  const Stage stage("injection");
  return {injectBlock(A, splitting, vectors.relaxed),
          {injectBlock(A, splitting, vectors.eigen.vectors), vectors.eigen.values},
          vectors.nearNull,
          vectors.meanSquares};
}

void rescaleVectors(const Partition& partition, const TestVectors& vectors, const Array<double>& factors) {
  const Stage stage("injection");
  scaleRows(vectors.relaxed, factors);
  // The norms on the level above are near enough, and save a reduction.
  vectors.meanSquares.empty()
      ? normalize(partition, vectors.relaxed)
      : scaleVectors(partition.numOwned(), vectors.relaxed, normalizingFactors(vectors.meanSquares));
  if (vectors.eigen.vectors.count > 0) {
    scaleRows(vectors.eigen.vectors, factors);
    normalize(partition, vectors.eigen.vectors);
  }
}

}  // namespace Loxos::Details
