#include "setup/vectors/Blocks.hpp"

#include "setup/vectors/BlockKernels.hpp"

namespace Loxos::Details {

VectorBlock blockFor(const Halo& halo, int count) {
  return {halo.numOwned() + roomForGhosts(halo), count};
}

void normalize(const Partition& partition, const VectorBlock& vectors) {
  std::vector<double> factors = partition.comm().sum(innerProducts(partition.numOwned(), vectors, vectors));
  for (double& factor : factors) {
    const double meanSquare = factor / static_cast<double>(partition.size());
    factor = meanSquare > 1e-60 ? 1 / std::sqrt(meanSquare) : 0.0;
  }
  scaleVectors(partition.numOwned(), vectors, factors);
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
