#include "kernels/Relaxation.hpp"

#include <cmath>

#include "kernels/Chunks.hpp"

namespace Loxos::Details {
namespace {

/// The rows, listed or not, that go with a chunk of a list that is not empty.
KOKKOS_INLINE_FUNCTION RowRange rangeAround(const Array<int>& rows, const Chunks& chunks, int chunk,
                                            int numRows) {
  return {chunk == 0 ? 0 : rows(chunks.begin(chunk)),
          chunk + 1 == chunks.count() ? numRows : rows(chunks.end(chunk))};
}

}  // namespace

void gaussSeidelSweep(const SparseRows& A, const VectorBlock& b, const VectorBlock& v, bool isBackward) {
  const Chunks chunks(A.numRows());
  const VectorBlock frozen = chunks.count() > 1 ? resized(v, v.capacity(), v.capacity()) : v;
  forEach(
      "Loxos::Relax::gaussSeidel", chunks.count(), KOKKOS_LAMBDA(int chunk) {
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

void gaussSeidelSweep(const SparseRows& A, const Array<int>& rows, const Array<double>& u) {
  constexpr int rowsAhead = 8;
  const Chunks chunks(length(rows));
  const auto frozen = chunks.count() > 1 ? copyOf(u) : u;
  forEach(
      "Loxos::Coarsen::relax", rows.size() > 0 ? chunks.count() : 0, KOKKOS_LAMBDA(int chunk) {
        const RowRange own = rangeAround(rows, chunks, chunk, A.numRows());
        for (int r = chunks.begin(chunk), last = chunks.end(chunk); r < last; ++r) {
          const RowView row = A.row(rows(r));
          prefetchRow(A.row(rows(smaller(r + rowsAhead, last - 1))));
          double residual = 0;
          double frozenWeight = 0;
          for (int k = 0; k < row.size; ++k) {
            const int j = row.columns[k];
            if (own.holds(j)) {
              residual += row.values[k] * u(j);
            } else {
              residual += row.values[k] * frozen(j);
              frozenWeight += frozen(j) != 0 ? std::fabs(row.values[k]) : 0.0;  // zeros are held, not relaxed
            }
          }
          u(rows(r)) -= frozenWeight > 0 ? residual / safeDiagonal(frozenWeight) : residual;
        }
      });
}

Array<int> rowsAtCuts(const SparseRows& A, const Array<int>& rows) {
  const Chunks chunks(length(rows));
  const auto isAtCut = zeros<bool>("Loxos::Coarsen::isAtCut", A.numRows());
  forEach(
      "Loxos::Coarsen::findCuts", rows.size() > 0 ? chunks.count() : 0, KOKKOS_LAMBDA(int chunk) {
        const RowRange own = rangeAround(rows, chunks, chunk, A.numRows());
        for (int r = chunks.begin(chunk), last = chunks.end(chunk); r < last; ++r) {
          isAtCut(rows(r)) = !staysWithin(A.row(rows(r)), own);
        }
      });
  return select(
      "Loxos::Coarsen::atCuts", A.numRows(), KOKKOS_LAMBDA(int i) { return isAtCut(i); });
}

void multiply(const SparseRows& A, const VectorBlock& v, const VectorBlock& product) {
  forEach(
      "Loxos::Vectors::multiply", A.numRows(), KOKKOS_LAMBDA(int i) {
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
