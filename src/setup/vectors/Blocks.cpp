#include "setup/vectors/Blocks.hpp"

#include "setup/vectors/BlockKernels.hpp"

namespace Loxos::Details {

VectorBlock blockFor(const Halo& halo, int count) {
  return {halo.numOwned() + roomForGhosts(halo), count};
}

VectorBlock sideBySide(const Halo& halo, const VectorBlock& left, const VectorBlock& right) {
  VectorBlock both = blockFor(halo, left.count + right.count);
  forEach("Loxos::Vectors::sideBySide", halo.numOwned(), [&](int i) {
    float* next = std::copy_n(right.row(i), right.count, std::copy_n(left.row(i), left.count, both.row(i)));
    std::fill_n(next, both.stride() - both.count, 0.0F);
  });
  return both;
}

std::vector<double> normalizingFactors(std::vector<double> meanSquares) {
  constexpr double vanishingSquare = 1e-60;  // the factor for a smaller vector could overflow a float
  for (double& entry : meanSquares) {
    entry = entry > vanishingSquare ? 1 / std::sqrt(entry) : 0.0;
  }
  return meanSquares;
}

void normalize(const Partition& partition, const VectorBlock& vectors) {
  std::vector<double> meanSquares =
      partition.comm().sum(innerProducts(partition.numOwned(), vectors, vectors));
  for (double& sum : meanSquares) {
    sum /= static_cast<double>(partition.size());
  }
  scaleVectors(partition.numOwned(), vectors, normalizingFactors(meanSquares));
}

Array<double> vectorOf(const VectorBlock& block, int index, int rows) {
  return tabulate<double>("Loxos::Vectors::get", rows, [=](int i) { return block.row(i)[index]; });
}

void setVector(const Partition& partition, const VectorBlock& block, int index, const Array<double>& values) {
  const double largest = largestMagnitude(partition, values);
  const double factor = largest > 0 ? 1 / largest : 0.0;
  forEach("Loxos::Vectors::set", partition.numOwned(),
          [=](int i) { block.row(i)[index] = static_cast<float>(values(i) * factor); });
}

}  // namespace Loxos::Details
