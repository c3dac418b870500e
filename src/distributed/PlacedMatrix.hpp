#pragma once

#include "base/PlacedArray.hpp"
#include "distributed/DeviceHalo.hpp"
#include "distributed/Matrix.hpp"
#include "sparse/TeamProduct.hpp"

namespace Loxos::Details {

/// A square matrix in double precision, in the memory that some kernels work on. Its rows need not be sorted
/// or summed. Copies share their arrays.
class PlacedMatrix {
 public:
  /// It shares the arrays of A, or copies them to the device.
  explicit PlacedMatrix(const Matrix& A, const KernelSettings& kernels = {});
  /// For rows that are on the device already, whose column j is point columnIndex(j) of the halo. Their
  /// values must outlive this. Offset is int or std::size_t.
  template <class Offset>
  PlacedMatrix(const Halo& columns, BorrowedRows<Offset> rows, int numEntries, const Array<int>& columnIndex,
               bool mpiReadsDevice);

  Memory memory() const { return offsets_.memory(); }
  const Partition& partition() const { return halo_.partition(); }
  Communicator& comm() const { return halo_.comm(); }
  int numRows() const { return halo_.numOwned(); }
  /// With the ghosts.
  int numColumns() const { return halo_.size(); }
  int numEntries() const { return static_cast<int>(columns_.size()); }
  CompressedRows<double> rows() const { return {offsets_.data(), columns_.data(), values_}; }

  /// Fills the ghosts of x. Collective.
  void exchange(Vectors x) const;
  PlacedArray<double> diagonal() const;

 private:
  Halo halo_;
  std::shared_ptr<DeviceHalo> deviceHalo_;
  PlacedArray<int> offsets_;
  PlacedArray<int> columns_;
  PlacedArray<double> ownValues_;
  const double* values_;
};

}  // namespace Loxos::Details
