#include "setup/rich/PrincipalAxes.hpp"

#include <algorithm>

#include "base/Stage.hpp"
#include "setup/rich/Settings.hpp"
#include "sparse/DenseEigenproblems.hpp"

namespace Loxos::Details {
namespace {

/// A small square matrix, row by row.
struct Square {
  explicit Square(int size) : size(size), entries(startOf(size, size), 0.0) {}

  double& operator()(int k, int l) { return entries[startOf(k, size) + l]; }
  double operator()(int k, int l) const { return entries[startOf(k, size) + l]; }

  int size;
  std::vector<double> entries;
};

template <class Entry>
Square squareOf(int size, const Entry& entry) {
  Square square(size);
  for (int k = 0; k < size * size; ++k) {
    square.entries[k] = entry(k / size, k % size);
  }
  return square;
}

Square operator*(const Square& a, const Square& b) {
  return squareOf(a.size, [&](int k, int l) {
    double sum = 0;
    for (int m = 0; m < a.size; ++m) {
      sum += a(k, m) * b(m, l);
    }
    return sum;
  });
}

/// basis^T form basis
Square inBasis(const Square& form, const Square& basis) {
  return squareOf(form.size, [&](int k, int l) { return basis(l, k); }) * (form * basis);
}

/// The eigenvectors of the symmetric part, as columns by descending eigenvalue. One rank finds them, so that
/// all have the same signs.
Square eigenvectorsOf(Communicator& comm, const Square& form) {
  GrowingRows A;
  GrowingRows identity;
  for (int k = 0; k < form.size; ++k) {
    for (int l = 0; l < form.size; ++l) {
      A.columns.push_back(l);
      A.values.push_back(-(form(k, l) + form(l, k)) / 2);
    }
    A.endRow();
    identity.columns.push_back(k);
    identity.values.push_back(1);
    identity.endRow();
  }
  std::vector<double> vectors(form.entries.size(), 0.0);
  std::string failure;
  try {
    vectors = comm.rank() == 0 ? generalizedEigenvectors(A, identity) : vectors;
  } catch (const InternalError& error) {
    failure = error.what();
  }
  comm.failIfAny(failure);
  vectors = comm.sum(vectors);
  return squareOf(form.size, [&](int k, int l) { return vectors[startOf(l, form.size) + k]; });
}

/// Rows that share each load of a small matrix.
constexpr int rowsTogether = 8;

/// Calls work(chunk, first row, number of rows, their values in double precision) for all rows. read(i, to)
/// writes `width` values, and rows beyond the last are zero.
template <class Read, class Work>
void forRowsTogether(const char* label, const Chunks& chunks, int width, const Read& read, const Work& work) {
  const ChunkScratch<double> scratch(chunks, startOf(rowsTogether, width));
  forEach(label, chunks.count(), [&](int chunk) {
    double* rows = scratch.of(chunk);
    for (int first = chunks.begin(chunk), end = chunks.end(chunk); first < end; first += rowsTogether) {
      const int count = min(rowsTogether, end - first);
      for (int r = 0; r < count; ++r) {
        read(first + r, rows + startOf(r, width));
      }
      std::fill(rows + startOf(count, width), rows + startOf(rowsTogether, width), 0.0);
      work(chunk, first, count, rows);
    }
  });
}

/// U^T V, where read(i, to) writes row i of U and then of V. `size` is a multiple of packSize.
template <class Read>
Square innerProducts(const Partition& partition, int size, const Read& read) {
  const Chunks chunks(partition.numOwned());
  const ChunkScratch<double> sums(chunks, startOf(size, size), 0.0);
  forRowsTogether("Loxos::Vectors::gram", chunks, 2 * size, read,
                  [&](int chunk, int, int, const double* rows) {
                    for (int l = 0; l < size; l += packSize) {
                      DoublePack right[rowsTogether];
                      for (int r = 0; r < rowsTogether; ++r) {
                        right[r] = DoublePack::load(rows + startOf(2 * r + 1, size) + l);
                      }
                      for (int k = 0; k < size; ++k) {
                        double* to = sums.of(chunk) + startOf(k, size) + l;
                        DoublePack sum = DoublePack::load(to);
                        LOXOS_UNROLL(8)
                        for (int r = 0; r < rowsTogether; ++r) {
                          sum += rows[startOf(2 * r, size) + k] * right[r];
                        }
                        sum.store(to);
                      }
                    }
                  });
  Square products(size);
  for (int chunk = 0; chunk < chunks.count(); ++chunk) {
    std::transform(products.entries.begin(), products.entries.end(), sums.of(chunk), products.entries.begin(),
                   std::plus<>());
  }
  products.entries = partition.comm().sum(products.entries);
  return products;
}

/// to = V basis, where read(i, to) writes row i of V. V may be `to` itself.
template <class Read>
void changeBasis(int numRows, const Read& read, const Square& basis, const VectorBlock& to) {
  const int size = basis.size;
  const Square kept = squareOf(size, [&](int k, int l) { return l < to.count ? basis(k, l) : 0.0; });
  forRowsTogether("Loxos::Vectors::rotate", Chunks(numRows), size, read,
                  [&](int, int first, int count, const double* rows) {
                    for (int l = 0; l < to.stride(); l += packSize) {
                      DoublePack sums[rowsTogether];
                      for (int k = 0; k < size; ++k) {
                        const DoublePack shares = DoublePack::load(&kept.entries[startOf(k, size) + l]);
                        LOXOS_UNROLL(8)
                        for (int r = 0; r < rowsTogether; ++r) {
                          sums[r] += rows[startOf(r, size) + k] * shares;
                        }
                      }
                      for (int r = 0; r < count; ++r) {
                        FloatPack::of([&](int lane) { return sums[r][lane]; }).store(to.row(first + r) + l);
                      }
                    }
                  });
}

LOXOS_INLINE void widen(const VectorBlock& block, int i, double* to) {
  for (int k = 0; k < block.stride(); k += packSize) {
    DoublePack::load(block.row(i) + k).store(to + k);
  }
}

/// A basis with unit energies and no energy between its vectors. Where single precision cannot tell the
/// energy, or the vectors depend on each other, it leaves them smaller: it would only amplify rounding.
Square orthonormalInEnergy(Communicator& comm, Square energies, const Square& masses) {
  constexpr double leastIndependence = 1e-4;
  const int size = energies.size;
  std::vector<double> scales(size);
  for (int k = 0; k < size; ++k) {
    energies(k, k) = max(std::fabs(energies(k, k)), RichTuning::leastEnergy * masses(k, k));
    scales[k] = energies(k, k) > 0 ? 1 / std::sqrt(energies(k, k)) : 0.0;
  }
  const Square scaling = squareOf(size, [&](int k, int l) { return k == l ? scales[k] : 0.0; });
  const Square axes = scaling * eigenvectorsOf(comm, inBasis(energies, scaling));
  const Square axisEnergies = inBasis(energies, axes);
  const Square axisMasses = inBasis(masses, axes);
  return squareOf(size, [&](int k, int l) {
    return axes(k, l) / std::sqrt(std::max({std::fabs(axisEnergies(l, l)),
                                            RichTuning::leastEnergy * axisMasses(l, l), leastIndependence}));
  });
}

}  // namespace

VectorBlock accurateProduct(const SparseRows& A, const VectorBlock& vectors) {
  VectorBlock product(A.numRows(), vectors.count);
  const float* from = vectors.data.data();
  const int stride = vectors.stride();
  forEach("Loxos::Vectors::accurateProduct", A.numRows(), [&](int i) {
    const RowView row = A.row(i);
    for (int first = 0; first < stride; first += packSize) {
      const auto term = [&](int k) LOXOS_INLINE_LAMBDA {
        return row.values[k] * DoublePack::load(from + startOf(row.columns[k], stride) + first);
      };
      DoublePack even = row.size % 2 == 1 ? term(0) : DoublePack();
      DoublePack odd;
      for (int k = row.size % 2; k < row.size; k += 2) {
        even += term(k);
        odd += term(k + 1);
      }
      even += odd;
      FloatPack::of([&](int lane) { return even[lane]; }).store(product.row(i) + first);
    }
  });
  return product;
}

VectorBlock roundAlongPrincipalAxes(const Partition& partition, const std::vector<Array<double>>& blocks,
                                    int width) {
  VectorBlock rounded(partition.numOwned(), width * static_cast<int>(blocks.size()));
  const int size = rounded.stride();
  const auto read = [&](int i, double* to) {
    std::fill_n(to, size, 0.0);
    for (const Array<double>& block : blocks) {
      to = std::copy_n(block.data() + startOf(i, width), width, to);
    }
  };
  const Square masses = innerProducts(partition, size, [&](int i, double* to) {
    read(i, to);
    read(i, to + size);
  });
  changeBasis(partition.numOwned(), read, eigenvectorsOf(partition.comm(), masses), rounded);
  return rounded;
}

void rotateToRitzVectors(const Matrix& A, const VectorBlock& vectors) {
  const Stage stage("Ritz vectors");
  const auto productsWith = [&](const VectorBlock& other) {
    return innerProducts(A.rowPartition, vectors.stride(), [&](int i, double* to) {
      widen(vectors, i, to);
      widen(other, i, to + vectors.stride());
    });
  };
  const Square masses = productsWith(vectors);
  const Square basis = orthonormalInEnergy(A.comm(), productsWith(accurateProduct(A.rows, vectors)), masses);
  changeBasis(
      A.numRows(), [&](int i, double* to) { widen(vectors, i, to); },
      basis * eigenvectorsOf(A.comm(), inBasis(masses, basis)), vectors);
}

}  // namespace Loxos::Details
