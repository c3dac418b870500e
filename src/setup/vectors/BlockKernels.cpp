#include "setup/vectors/BlockKernels.hpp"

#include <cmath>

#include "sparse/SafeDiagonal.hpp"

namespace Loxos::Details {
namespace {

/// `Count` sums over the rows for each vector of v, the first for all vectors and then the next. add(i,
/// first, sums) adds the terms of row i for one pack of vectors.
template <int Count, class Add>
std::vector<double> sumsByVector(const char* label, int rows, const VectorBlock& v, const Add& add) {
  const Chunks chunks(rows);
  const int stride = v.stride();
  const ChunkScratch<double> partial(chunks, startOf(Count, stride));
  forEach(label, chunks.count(), [&](int chunk) {
    for (int first = 0; first < stride; first += packSize) {
      DoublePack sums[Count];
      for (int i = chunks.begin(chunk), end = chunks.end(chunk); i < end; ++i) {
        add(i, first, sums);
      }
      for (int s = 0; s < Count; ++s) {
        sums[s].store(partial.of(chunk) + startOf(s, stride) + first);
      }
    }
  });
  std::vector<double> totals(startOf(Count, v.count), 0.0);
  for (int chunk = 0; chunk < chunks.count(); ++chunk) {
    for (int k = 0; k < Count * v.count; ++k) {
      totals[k] += partial.of(chunk)[k / v.count * stride + k % v.count];
    }
  }
  return totals;
}

}  // namespace

void gaussSeidelSweep(const SparseRows& A, const VectorBlock& b, const VectorBlock& v, bool isBackward) {
  const Chunks chunks(A.numRows());
  const VectorBlock frozen = chunks.count() > 1 ? resized(v, v.capacity(), v.capacity()) : v;
  forEach("Loxos::Relax::gaussSeidel", chunks.count(), [=](int chunk) {
    const RowRange own = chunks.rowsOf(chunk);
    float* const current = v.row(0);
    const int stride = v.stride();
    for (int step = own.begin; step < own.end; ++step) {
      const int i = isBackward ? own.begin + own.end - 1 - step : step;
      const RowView row = A.row(i);
      for (int first = 0; first < stride; first += packSize) {
        FloatPack residual = b.count > 0 ? -1.0F * FloatPack::load(b.row(i) + first) : FloatPack();
        FloatPack other;  // each row waits for the one before, so two sums take turns to shorten that wait
        double frozenWeight = 0;
        for (int k = 0; k < row.size; ++k) {
          const auto value = static_cast<float>(row.values[k]);
          const std::ptrdiff_t place = startOf(row.columns[k], stride) + first;
          if (own.holds(row.columns[k])) {
            residual += value * FloatPack::load(current + place);
          } else {
            residual += value * FloatPack::load(frozen.row(0) + place);
            frozenWeight += std::fabs(row.values[k]);
          }
          std::swap(residual, other);
        }
        residual += other;
        if (frozenWeight > 0) {
          residual = static_cast<float>(1 / safeDiagonal(frozenWeight)) * residual;
        }
        float* entries = current + startOf(i, stride) + first;
        (FloatPack::load(entries) - residual).store(entries);
      }
    }
  });
}

void multiply(const SparseRows& A, const VectorBlock& v, const VectorBlock& product) {
  forEach("Loxos::Vectors::multiply", A.numRows(), [=](int i) {
    for (int first = 0; first < v.stride(); first += packSize) {
      rowTimes(A.row(i), v.row(0) + first, v.stride()).store(product.row(i) + first);
    }
  });
}

std::vector<double> innerProducts(int rows, const VectorBlock& a, const VectorBlock& b) {
  return sumsByVector<1>("Loxos::Vectors::innerProducts", rows, a, [&](int i, int first, DoublePack* sum) {
    *sum += DoublePack::load(a.row(i) + first) * DoublePack::load(b.row(i) + first);
  });
}

std::vector<double> multiplyAndMeasure(const SparseRows& A, const VectorBlock& v, const VectorBlock& product,
                                       bool byResidual) {
  return sumsByVector<2>("Loxos::Vectors::multiply", A.numRows(), v, [&](int i, int first, DoublePack* sums) {
    float unstored[packSize];
    float* row = product.count > 0 ? product.row(i) + first : unstored;
    rowTimes(A.row(i), v.row(0) + first, v.stride()).store(row);
    const DoublePack image = DoublePack::load(row);
    const DoublePack own = DoublePack::load(v.row(i) + first);
    sums[0] += own * own;
    sums[1] += (byResidual ? image : own) * image;
  });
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
