#include "setup/vectors/BlockKernels.hpp"

#include <cmath>

#include "sparse/SafeDiagonal.hpp"

namespace Loxos::Details {

void gaussSeidelSweep(const SparseRows& A, const VectorBlock& b, const VectorBlock& v, bool isBackward) {
  const Chunks chunks(A.numRows());
  const VectorBlock frozen = chunks.count() > 1 ? resized(v, v.capacity(), v.capacity()) : v;
  forEach("Loxos::Relax::gaussSeidel", chunks.count(), [=](int chunk) {
    const RowRange own = chunks.rowsOf(chunk);
    for (int step = own.begin; step < own.end; ++step) {
      const int i = isBackward ? own.begin + own.end - 1 - step : step;
      const RowView row = A.row(i);
      for (int first = 0; first < v.stride(); first += packSize) {
        FloatPack residual = b.count > 0 ? -1.0F * FloatPack::load(b.row(i) + first) : FloatPack();
        double frozenWeight = 0;
        for (int k = 0; k < row.size; ++k) {
          const int j = row.columns[k];
          const bool inside = own.holds(j);
          frozenWeight += inside ? 0.0 : std::fabs(row.values[k]);
          residual +=
              static_cast<float>(row.values[k]) * FloatPack::load((inside ? v : frozen).row(j) + first);
        }
        const auto damping = static_cast<float>(1 / safeDiagonal(frozenWeight));
        (FloatPack::load(v.row(i) + first) - damping * residual).store(v.row(i) + first);
      }
    }
  });
}

void multiply(const SparseRows& A, const VectorBlock& v, const VectorBlock& product) {
  forEach("Loxos::Vectors::multiply", A.numRows(), [=](int i) {
    const RowView row = A.row(i);
    for (int first = 0; first < v.stride(); first += packSize) {
      FloatPack sum;
      for (int k = 0; k < row.size; ++k) {
        sum += static_cast<float>(row.values[k]) * FloatPack::load(v.row(row.columns[k]) + first);
      }
      sum.store(product.row(i) + first);
    }
  });
}

std::vector<double> innerProducts(int rows, const VectorBlock& a, const VectorBlock& b) {
  const Chunks chunks(rows);
  const int stride = a.stride();
  const auto partial = uninitialized<double>("Loxos::Vectors::partialSums", startOf(chunks.count(), stride));
  forEach("Loxos::Vectors::innerProducts", chunks.count(), [=](int chunk) {
    for (int first = 0; first < stride; first += packSize) {
      DoublePack sum;
      for (int i = chunks.begin(chunk), end = chunks.end(chunk); i < end; ++i) {
        sum += DoublePack::load(a.row(i) + first) * DoublePack::load(b.row(i) + first);
      }
      sum.store(partial.data() + startOf(chunk, stride) + first);
    }
  });
  const auto parts = toVector(partial);
  std::vector<double> sums(stride, 0.0);
  for (std::size_t k = 0; k < parts.size(); ++k) {
    sums[k % stride] += parts[k];
  }
  sums.resize(a.count);
  return sums;
}

void scaleVectors(int rows, const VectorBlock& v, const std::vector<double>& factors) {
  std::vector<float> padded(factors.begin(), factors.end());
  padded.resize(v.stride(), 0.0F);
  const auto factor = toArray("Loxos::Vectors::factors", padded);
  forEach("Loxos::Vectors::scale", rows, [=](int i) {
    for (int first = 0; first < v.stride(); first += packSize) {
      (FloatPack::load(factor.data() + first) * FloatPack::load(v.row(i) + first)).store(v.row(i) + first);
    }
  });
}

void scaleRows(const VectorBlock& v, const Array<double>& factors) {
  forEach("Loxos::Vectors::scaleRows", length(factors), [=](int i) {
    for (int first = 0; first < v.stride(); first += packSize) {
      (static_cast<float>(factors(i)) * FloatPack::load(v.row(i) + first)).store(v.row(i) + first);
    }
  });
}

}  // namespace Loxos::Details
