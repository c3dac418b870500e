#include "setup/vectors/PrincipalAxes.hpp"

#include <algorithm>

#include "base/Loops.hpp"
#include "sparse/DenseEigenproblems.hpp"

namespace Loxos::Details {
namespace {

/// All vectors at one point.
void gatherRow(const std::vector<Array<double>>& blocks, int width, int i, double* row) {
  for (const Array<double>& block : blocks) {
    row = std::copy_n(block.data() + startOf(i, width), width, row);
  }
}

/// sum += factor x
LOXOS_INLINE void addMultiple(double factor, const double* x, int count, double* sum) {
  LOXOS_SIMD
  for (int k = 0; k < count; ++k) {
    sum[k] += factor * x[k];
  }
}

std::vector<double> gramMatrix(const Partition& partition, const std::vector<Array<double>>& blocks,
                               int width) {
  const int count = width * static_cast<int>(blocks.size());
  const Chunks chunks(partition.numOwned());
  const ChunkScratch<double> rows(chunks, count);
  const ChunkScratch<double> sums(chunks, startOf(count, count), 0.0);
  forEach("Loxos::Vectors::gram", chunks.count(), [&](int chunk) {
    for (int i = chunks.begin(chunk), end = chunks.end(chunk); i < end; ++i) {
      gatherRow(blocks, width, i, rows.of(chunk));
      for (int k = 0; k < count; ++k) {
        addMultiple(rows.of(chunk)[k], rows.of(chunk), count, sums.of(chunk) + startOf(k, count));
      }
    }
  });
  std::vector<double> gram(startOf(count, count), 0.0);
  for (int chunk = 0; chunk < chunks.count(); ++chunk) {
    addMultiple(1, sums.of(chunk), count * count, gram.data());
  }
  return partition.comm().sum(gram);
}

/// Row k holds what vector k adds to each axis. One rank finds them, so that all have the same signs.
std::vector<double> rotationFor(Communicator& comm, const std::vector<double>& gram, int count) {
  GrowingRows A;
  GrowingRows identity;
  for (int k = 0; k < count; ++k) {
    for (int l = 0; l < count; ++l) {
      A.columns.push_back(l);
      A.values.push_back(gram[startOf(k, count) + l]);
    }
    A.endRow();
    identity.columns.push_back(k);
    identity.values.push_back(1);
    identity.endRow();
  }
  std::vector<double> axes(gram.size(), 0.0);
  std::string failure;
  try {
    axes = comm.rank() == 0 ? generalizedEigenvectors(A, identity) : axes;
  } catch (const InternalError& error) {
    failure = error.what();
  }
  comm.failIfAny(failure);
  std::vector<double> rotation(axes.size());
  for (int k = 0; k < count * count; ++k) {
    rotation[k] = axes[startOf(k % count, count) + k / count];
  }
  return comm.sum(rotation);
}

}  // namespace

void roundAlongPrincipalAxes(const Partition& partition, const std::vector<Array<double>>& blocks, int width,
                             const VectorBlock& to) {
  const int count = width * static_cast<int>(blocks.size());
  const std::vector<double> rotation =
      rotationFor(partition.comm(), gramMatrix(partition, blocks, width), count);
  const Chunks chunks(partition.numOwned());
  const ChunkScratch<double> scratch(chunks, startOf(2, count));
  forEach("Loxos::Vectors::rotate", chunks.count(), [&](int chunk) {
    double* row = scratch.of(chunk);
    double* rotated = row + count;
    for (int i = chunks.begin(chunk), end = chunks.end(chunk); i < end; ++i) {
      gatherRow(blocks, width, i, row);
      std::fill_n(rotated, count, 0.0);
      for (int k = 0; k < count; ++k) {
        addMultiple(row[k], rotation.data() + startOf(k, count), count, rotated);
      }
      std::copy_n(rotated, count, to.row(i));
    }
  });
}

}  // namespace Loxos::Details
