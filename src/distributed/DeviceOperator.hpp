#pragma once

#include "base/Polynomial.hpp"
#include "base/Precision.hpp"
#include "base/Vectors.hpp"
#include "distributed/DeviceHalo.hpp"
#include "distributed/Matrix.hpp"
#include "sparse/DeviceRows.hpp"
#include "sparse/TeamProduct.hpp"

namespace Loxos::Details {

/// A level's matrix on the device, with its diagonal in double precision and its couplings in single. Vectors
/// are in the order of the rows, with room for the ghosts. All products are collective.
class DeviceOperator {
 public:
  /// Short rows lie in slices, with one to a work item. Long ones are compressed, and several lanes share
  /// each.
  enum class Rows { Short, Long };

  /// The values are unset until fill().
  DeviceOperator(const Halo& columns, int firstGhost, Rows rows, bool mpiReadsDevice);

  /// The entries are rounded as the host's kernels round them, so that both apply the same matrix.
  void fill(const SparseRows& A, const Array<float>& nearNull, Precision precision);

  /// r = alpha b - beta A x. r may be b.
  void residual(double alpha, Vectors b, double beta, Vectors x, Vectors r) const;
  /// In one launch, with D^-1 = diag(weights).
  void relax(const JacobiStep& step, const DeviceArray<double>& weights) const;

  // For DeviceBlockJacobi, whose kernel forms the product itself. The rows must be long.
  CompressedRows<float> couplings() const { return {offsets_.data(), columns_.data(), values_.data()}; }
  const double* diagonal() const { return diagonal_.data(); }
  int lanes() const { return lanesForRows(numRows_, static_cast<double>(columns_.size())); }
  void exchange(double* x, int width) const { ghosts_.exchange(x, width); }

  void reserve(int width) { ghosts_.reserve(width * sizeof(double)); }
  int vectorSize() const { return vectorSize_; }
  /// The bytes that one product reads of the matrix.
  double bytes() const;

 private:
  template <int Width, class Finish>
  void multiply(const char* label, double* x, const Finish& finish) const;
  template <class SizeOf, class WriteRow>
  void compress(const SizeOf& sizeOf, const WriteRow& writeRow);

  int numRows_;
  int firstGhost_;
  int vectorSize_;
  Rows rows_;
  mutable DeviceHalo ghosts_;  ///< an exchange changes its buffers
  DeviceArray<double> diagonal_;
  DeviceRows sliced_;
  DeviceArray<int> offsets_;
  DeviceArray<int> columns_;
  DeviceArray<float> values_;
};

}  // namespace Loxos::Details
