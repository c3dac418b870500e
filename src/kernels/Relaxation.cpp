#include "kernels/Relaxation.hpp"

#include <cmath>

#include "kernels/Chunks.hpp"

namespace Loxos::Details {
namespace {

template <class Value>
KOKKOS_FORCEINLINE_FUNCTION FloatPack rowTimesPack(const int* columns, const Value* values, int begin,
                                                   int end, const float* v, int stride) {
  FloatPack sum;
  for (int k = begin; k < end; ++k) {
    sum += static_cast<float>(values[k]) * FloatPack::load(v + startOf(columns[k], stride));
  }
  return sum;
}

/// The usual single pack gets its own code, with the stride known.
template <bool IsOnePack>
void polynomialSweepAs(const SparseRows& A, const float* values, PolynomialStep step, const VectorBlock& v,
                       const VectorBlock& older) {
  const auto momentum = static_cast<float>(step.momentum);
  const auto stepLength = static_cast<float>(step.length);
  const int* offsets = A.offsets.data();
  const int* columns = A.columns.data();
  const float* current = v.row(0);
  const float* previous = momentum == 0 ? current : older.row(0);  // `older` is unset in the first step
  float* next = older.row(0);
  const int anyStride = v.stride();
  const int lastEntry = A.numEntries() - 1;
  forEach(
      "Loxos::Relax::polynomial", A.numRows(), KOKKOS_LAMBDA(int i) {
        constexpr int rowsAhead = 12;
        constexpr int entriesAhead = 128;
        const int stride = IsOnePack ? packSize : anyStride;
        const int ahead = smaller(offsets[i] + entriesAhead, lastEntry);
        prefetch(columns + ahead + entriesAhead);
        prefetch(values + ahead + entriesAhead);
        prefetch(current + startOf(columns[ahead], stride));
        prefetch(next + startOf(i + rowsAhead, stride));
        for (int first = 0; first < stride; first += packSize) {
          const FloatPack residual =
              rowTimesPack(columns, values, offsets[i], offsets[i + 1], current + first, stride);
          const auto k = startOf(i, stride) + first;
          const FloatPack now = FloatPack::load(current + k);
          (now + momentum * (now - FloatPack::load(previous + k)) - stepLength * residual).store(next + k);
        }
      });
}

}  // namespace

Array<float> rowNormalizedValues(const SparseRows& A) {
  auto normalized = uninitialized<float>("Loxos::Relax::normalized", A.numEntries());
  forEach(
      "Loxos::Relax::normalize", A.numRows(), KOKKOS_LAMBDA(int i) {
        double sum = 0;
        for (int k = A.offsets(i); k < A.offsets(i + 1); ++k) {
          sum += std::fabs(A.values(k));
        }
        const double factor = 1 / sum;
        for (int k = A.offsets(i); k < A.offsets(i + 1); ++k) {
          normalized(k) = static_cast<float>(A.values(k) * factor);
        }
      });
  return normalized;
}

void polynomialSweep(const SparseRows& A, const Array<float>& normalizedValues, PolynomialStep step,
                     const VectorBlock& v, const VectorBlock& older) {
  (v.packs == 1 ? polynomialSweepAs<true> : polynomialSweepAs<false>)(A, normalizedValues.data(), step, v,
                                                                      older);
}

void gaussSeidelSweep(const SparseRows& A, const VectorBlock& b, const VectorBlock& v, bool isBackward) {
  const Chunks chunks(A.numRows());
  const VectorBlock frozen = chunks.count() > 1 ? resized(v, v.capacity(), v.capacity()) : v;
  forEach(
      "Loxos::Relax::gaussSeidel", chunks.count(), KOKKOS_LAMBDA(int chunk) {
        const int begin = chunks.begin(chunk);
        const int end = chunks.end(chunk);
        for (int step = begin; step < end; ++step) {
          const int i = isBackward ? begin + end - 1 - step : step;
          const RowView row = A.row(i);
          for (int first = 0; first < v.stride(); first += packSize) {
            FloatPack residual = b.count > 0 ? -1.0F * FloatPack::load(b.row(i) + first) : FloatPack();
            double frozenWeight = 0;
            for (int k = 0; k < row.size; ++k) {
              const int j = row.columns[k];
              const bool inside = j >= begin && j < end;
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

void gaussSeidelSweep(const SparseRows& A, const Array<int>& rows, const Array<double>& u) {
  const Chunks chunks(length(rows));
  const auto frozen = chunks.count() > 1 ? copyOf(u) : u;
  forEach(
      "Loxos::Coarsen::relax", rows.size() > 0 ? chunks.count() : 0, KOKKOS_LAMBDA(int chunk) {
        const int begin = chunk == 0 ? 0 : rows(chunks.begin(chunk));
        const int end = chunk + 1 == chunks.count() ? A.numRows() : rows(chunks.end(chunk));
        for (int r = chunks.begin(chunk), last = chunks.end(chunk); r < last; ++r) {
          const RowView row = A.row(rows(r));
          double residual = 0;
          double frozenWeight = 0;
          for (int k = 0; k < row.size; ++k) {
            const int j = row.columns[k];
            if (static_cast<unsigned>(j - begin) < static_cast<unsigned>(end - begin)) {
              residual += row.values[k] * u(j);
            } else {
              residual += row.values[k] * frozen(j);
              frozenWeight += std::fabs(row.values[k]);
            }
          }
          u(rows(r)) -= frozenWeight > 0 ? residual / safeDiagonal(frozenWeight) : residual;
        }
      });
}

void multiply(const SparseRows& A, const VectorBlock& v, const VectorBlock& product) {
  forEach(
      "Loxos::Vectors::multiply", A.numRows(), KOKKOS_LAMBDA(int i) {
        for (int first = 0; first < v.stride(); first += packSize) {
          rowTimesPack(A.columns.data(), A.values.data(), A.offsets(i), A.offsets(i + 1), v.row(0) + first,
                       v.stride())
              .store(product.row(i) + first);
        }
      });
}

std::vector<double> innerProducts(int rows, const VectorBlock& a, const VectorBlock& b) {
  const Chunks chunks(rows);
  const int stride = a.stride();
  const auto partial = uninitialized<double>("Loxos::Vectors::partialSums", startOf(chunks.count(), stride));
  forEach(
      "Loxos::Vectors::innerProducts", chunks.count(), KOKKOS_LAMBDA(int chunk) {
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
  forEach(
      "Loxos::Vectors::scale", rows, KOKKOS_LAMBDA(int i) {
        for (int first = 0; first < v.stride(); first += packSize) {
          (FloatPack::load(factor.data() + first) * FloatPack::load(v.row(i) + first))
              .store(v.row(i) + first);
        }
      });
}

void scaleRows(const VectorBlock& v, const Array<double>& factors) {
  forEach(
      "Loxos::Vectors::scaleRows", length(factors), KOKKOS_LAMBDA(int i) {
        for (int first = 0; first < v.stride(); first += packSize) {
          (static_cast<float>(factors(i)) * FloatPack::load(v.row(i) + first)).store(v.row(i) + first);
        }
      });
}

}  // namespace Loxos::Details
