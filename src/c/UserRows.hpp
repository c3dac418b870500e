#pragma once

#include <cstdint>

#include "setup/preprocessing/Preprocess.hpp"

namespace Loxos::Details {

/// A copy of the compressed rows that a C program has given, entry for entry, so that it can give new values.
class UserRows {
 public:
  /// Throws Loxos::Error on all ranks for rows that are not valid. Index is std::int32_t or std::int64_t.
  /// Collective.
  template <class Index>
  UserRows(const Comm& comm, int base, Index numRows, const Index* offsets, const Index* columns,
           const double* values);

  /// Collective.
  void setValues(const double* values);

  const Partition& partition() const { return columns_.partition(); }
  int base() const { return base_; }
  /// It shares this object's arrays.
  UserMatrix view() const;

 private:
  int base_;  ///< of the indices
  Halo columns_;
  SparseRows rows_;
};

}  // namespace Loxos::Details
