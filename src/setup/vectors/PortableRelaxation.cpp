#include "distributed/DeviceHalo.hpp"
#include "setup/vectors/PolynomialRelaxation.hpp"
#include "setup/vectors/Settings.hpp"
#include "sparse/DeviceRows.hpp"

namespace Loxos::Details {
namespace {

/// One step on A v = 0, with a row to a work item. Each of its reads of the vectors fills a cache line. On a
/// GPU a pack is plain numbers.
struct DeviceRelaxation {
  DeviceRowsView A;  ///< with D^-1 in front
  float momentum;
  float length;
  int stride;
  const float* current;
  const float* previous;
  float* next;

  KOKKOS_INLINE_FUNCTION void operator()(int i) const {
    A.prefetchNextSlice(i);
    for (int first = 0; first < stride; first += packSize) {
      FloatPack image;
      for (std::ptrdiff_t k = A.placeOf(i, 0), end = A.placeOf(i, A.sizes[i]); k < end; k += warpWidth) {
        image += A.values[k] * FloatPack::load(current + startOf(A.columns[k], stride) + first);
      }
      const std::ptrdiff_t place = startOf(i, stride) + first;
      relaxed(momentum, length, FloatPack::load(current + place), FloatPack::load(previous + place), image)
          .store(next + place);
    }
  }
};

}  // namespace

void relaxByPolynomialOnDevice(const Matrix& A, const Array<float>& inverseNorms, int degree,
                               bool mpiReadsDevice, VectorBlock& vectors) {
  const DeviceRows rows(
      A.numRows(), Content::Values, [&](int i) { return A.rows.rowSize(i); },
      [&](int i, const auto& add) {
        const RowView row = A.rows.row(i);
        for (int k = 0; k < row.size; ++k) {
          add(row.columns[k], inverseNorms(i) * static_cast<float>(row.values[k]));
        }
      });
  DeviceHalo ghosts(A.columns, mpiReadsDevice);
  const int stride = vectors.stride();
  const std::size_t ownedBytes = startOf(A.numRows(), stride) * sizeof(float);
  DeviceArray<float> current(startOf(A.columns.size(), stride));
  DeviceArray<float> older(current.size());
  copyToDevice(current.data(), vectors.data.data(), ownedBytes);
  for (int n = 1; n <= degree; ++n) {
    const PolynomialStep step = polynomialStep(n, VectorTuning::polynomialDecay);
    ghosts.exchange(current.data(), stride);
    forEachOnDevice(
        "Loxos::Device::relax", A.numRows(),
        DeviceRelaxation{rows.view(), static_cast<float>(step.momentum), static_cast<float>(step.length),
                         stride, current.data(), (n == 1 ? current : older).data(), older.data()});
    std::swap(current, older);
  }
  copyToHost(vectors.data.data(), current.data(), ownedBytes);
}

}  // namespace Loxos::Details
