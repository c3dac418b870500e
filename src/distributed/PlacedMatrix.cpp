#include "distributed/PlacedMatrix.hpp"

namespace Loxos::Details {
namespace {

template <class Offset>
void renumberOnDevice(BorrowedRows<Offset> rows, int numEntries, const Array<int>& columnIndex, int* offsets,
                      int* columns) {
  const DeviceArray<int> indices(columnIndex);
  const int* indexOf = indices.data();
  // A matrix without rows may have no offsets at all.
  forEachOnDevice(
      "Loxos::Device::offsets", rows.numRows + 1,
      KOKKOS_LAMBDA(int i) { offsets[i] = i == 0 ? 0 : static_cast<int>(rows.offsets[i]); });
  forEachOnDevice(
      "Loxos::Device::columns", numEntries, KOKKOS_LAMBDA(int k) { columns[k] = indexOf[rows.columns[k]]; });
  waitForKernels();
}

struct DiagonalEntries {
  CompressedRows<double> rows;

  KOKKOS_INLINE_FUNCTION double operator()(int i, int /*column*/) const {
    double sum = 0;
    for (int k = rows.offsets[i]; k < rows.offsets[i + 1]; ++k) {
      sum += rows.columns[k] == i ? rows.values[k] : 0.0;
    }
    return sum;
  }
};

}  // namespace

PlacedMatrix::PlacedMatrix(const Matrix& A, const KernelSettings& kernels)
    : halo_(A.columns),
      deviceHalo_(kernels.arePortable() ? std::make_shared<DeviceHalo>(halo_, kernels.mpiReadsDevice)
                                        : nullptr),
      offsets_(kernels.memory(), A.rows.offsets),
      columns_(kernels.memory(), A.rows.columns),
      ownValues_(kernels.memory(), A.rows.values),
      values_(ownValues_.data()) {}

template <class Offset>
PlacedMatrix::PlacedMatrix(const Halo& columns, BorrowedRows<Offset> rows, int numEntries,
                           const Array<int>& columnIndex, bool mpiReadsDevice)
    : halo_(columns),
      deviceHalo_(std::make_shared<DeviceHalo>(halo_, mpiReadsDevice)),
      offsets_(Memory::Device, rows.numRows + std::size_t{1}),
      columns_(Memory::Device, numEntries),
      values_(rows.values) {
  renumberOnDevice(rows, numEntries, columnIndex, offsets_.data(), columns_.data());
}

template PlacedMatrix::PlacedMatrix(const Halo&, BorrowedRows<int>, int, const Array<int>&, bool);
template PlacedMatrix::PlacedMatrix(const Halo&, BorrowedRows<std::size_t>, int, const Array<int>&, bool);

void PlacedMatrix::exchange(Vectors x) const {
  deviceHalo_ ? deviceHalo_->exchange(x.data, x.width) : halo_.exchange(x.data, x.width);
}

PlacedArray<double> PlacedMatrix::diagonal() const {
  PlacedArray<double> entries(memory(), numRows());
  fillColumns(numRows(), {entries.data(), 0, 1, 1, memory()}, DiagonalEntries{rows()});
  return entries;
}

}  // namespace Loxos::Details
