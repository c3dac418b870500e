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

}  // namespace

double localDot(int count, const double* x, const double* y) {
  return sumOverChunks<double>("Loxos::dot", count, [=](RowRange rows) { return dotOver(rows, x, y); });
}

double reduceResidual(int count, double alpha, const double* Ap, double* r) {
  if (alpha == 0) {
    return localDot(count, r, r);
  }
  return sumOverChunks<double>("Loxos::Krylov::reduce", count, [=](RowRange rows) {
    Run sums;
    int i = rows.begin;
    for (; i + runLength <= rows.end; i += runLength) {
      const Run left = Run::load(r + i) - alpha * Run::load(Ap + i);
      left.store(r + i);
      sums += left * left;
    }
    double sum = sums.sum();
    for (; i < rows.end; ++i) {
      r[i] -= alpha * Ap[i];
      sum += r[i] * r[i];
    }
    return sum;
  });
}

void turnDirection(int count, double alpha, double* d, const double* z, double beta, double* p) {
  forEach("Loxos::Krylov::advanceAndTurn", count, [=](int i) {
    d[i] += alpha == 0 ? 0.0 : alpha * p[i];
    p[i] = beta == 0 ? z[i] : z[i] + beta * p[i];
  });
}

// The directions take turns on rows that stay in the cache. All at once, vectors whose length is a power of
// two would evict each other.
template <class Offset>
std::vector<double> multiplyDirections(BorrowedRows<Offset> A,
                                       const std::vector<SearchDirection>& directions) {
  constexpr int cachedRows = 1024;
  constexpr int atOnce = 2;
  const int count = static_cast<int>(directions.size());
  const Run products = sumOverChunks<Run>("Loxos::Krylov::multiply", A.numRows, [&](RowRange chunk) {
    double sums[runLength] = {};
    for (int first = chunk.begin; first < chunk.end; first += cachedRows) {
      const RowRange rows{first, min(first + cachedRows, chunk.end)};
      int c = 0;
      for (; c + atOnce <= count; c += atOnce) {
        multiplyRows<atOnce>(A, rows, &directions[c]);
      }
      for (; c < count; ++c) {
        multiplyRows<1>(A, rows, &directions[c]);
      }
      for (c = 0; c < count; ++c) {
        sums[c] += dotOver(rows, directions[c].p, directions[c].Ap);
      }
    }
    return Run::load(sums);
  });
  std::vector<double> energies(runLength);
  products.store(energies.data());
  energies.resize(count);
  return energies;
}

template std::vector<double> multiplyDirections(BorrowedRows<int>, const std::vector<SearchDirection>&);
template std::vector<double> multiplyDirections(BorrowedRows<std::size_t>,
                                                const std::vector<SearchDirection>&);

}  // namespace Loxos::Details
