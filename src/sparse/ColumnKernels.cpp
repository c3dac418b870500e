#include "sparse/ColumnKernels.hpp"

#include "base/Loops.hpp"
#include "base/Pack.hpp"

namespace Loxos::Details {
namespace {

constexpr int runLength = 8;
using Run = Pack<double, runLength>;

inline double dotOver(RowRange rows, const double* x, const double* y) {
  Run sums;
  int i = rows.begin;
  for (; i + runLength <= rows.end; i += runLength) {
    sums += Run::load(x + i) * Run::load(y + i);
  }
  double sum = sums.sum();
  for (; i < rows.end; ++i) {
    sum += x[i] * y[i];
  }
  return sum;
}

template <int Count, class Offset>
inline void multiplyRows(BorrowedRows<Offset> A, RowRange rows, const SearchDirection* of) {
  for (int i = rows.begin; i < rows.end; ++i) {
    double image[Count] = {};
    for (Offset k = A.offsets[i]; k < A.offsets[i + 1]; ++k) {
      for (int c = 0; c < Count; ++c) {
        image[c] += A.values[k] * of[c].byColumn[A.columns[k]];
      }
    }
    for (int c = 0; c < Count; ++c) {
      of[c].Ap[i] = image[c];
    }
  }
}

constexpr int sharingAPass = 8;

/// The directions take turns on rows that stay in the cache. All at once, vectors whose length is a power of
/// two would evict each other.
template <class Offset>
void multiplyTogether(BorrowedRows<Offset> A, SearchDirection* directions, int count) {
  constexpr int cachedRows = 1024;
  constexpr int atOnce = 2;
  using Products = Pack<double, 2 * sharingAPass>;
  const auto products = sumOverChunks<Products>("Loxos::Krylov::multiply", A.numRows, [=](RowRange chunk) {
    double sums[2 * sharingAPass] = {};
    for (int first = chunk.begin; first < chunk.end; first += cachedRows) {
      const RowRange rows{first, min(first + cachedRows, chunk.end)};
      int c = 0;
      for (; c + atOnce <= count; c += atOnce) {
        multiplyRows<atOnce>(A, rows, directions + c);
      }
      for (; c < count; ++c) {
        multiplyRows<1>(A, rows, directions + c);
      }
      for (c = 0; c < count; ++c) {
        sums[c] += dotOver(rows, directions[c].p, directions[c].Ap);
        sums[sharingAPass + c] += dotOver(rows, directions[c].p, directions[c].residual);
      }
    }
    return Products::load(sums);
  });
  for (int c = 0; c < count; ++c) {
    directions[c].energy = products[c];
    directions[c].slope = products[sharingAPass + c];
  }
}

}  // namespace

double localDot(int count, const double* x, const double* y) {
  return sumOverChunks<double>("Loxos::dot", count, [=](RowRange rows) { return dotOver(rows, x, y); });
}

double stepAlong(int count, double length, double unit, const double* p, const double* Ap, double* x,
                 double* r) {
  const double reach = length * unit;
  return sumOverChunks<double>("Loxos::Krylov::step", count, [=](RowRange rows) {
    Run sums;
    int i = rows.begin;
    for (; i + runLength <= rows.end; i += runLength) {
      const Run left = Run::load(r + i) - length * Run::load(Ap + i);
      (Run::load(x + i) + reach * Run::load(p + i)).store(x + i);
      left.store(r + i);
      sums += left * left;
    }
    double sum = sums.sum();
    for (; i < rows.end; ++i) {
      x[i] += reach * p[i];
      r[i] -= length * Ap[i];
      sum += r[i] * r[i];
    }
    return sum;
  });
}

template <class Offset>
void multiplyDirections(BorrowedRows<Offset> A, std::vector<SearchDirection>& directions) {
  const int count = static_cast<int>(directions.size());
  for (int first = 0; first < count; first += sharingAPass) {
    multiplyTogether(A, &directions[first], min(count - first, sharingAPass));
  }
}

template void multiplyDirections(BorrowedRows<int>, std::vector<SearchDirection>&);
template void multiplyDirections(BorrowedRows<std::size_t>, std::vector<SearchDirection>&);

}  // namespace Loxos::Details
