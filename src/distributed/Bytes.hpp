#pragma once

#include <mpi.h>
#include <climits>
#include <cstddef>

namespace Loxos::Details {

/// A number of bytes as MPI takes it. MPI counts in int, so a longer message is one item of a type of its
/// own.
class Bytes {
 public:
  /// Not a constant, so that tests can reach the long case with short messages.
  static inline std::size_t mostCounted = INT_MAX;

  explicit Bytes(std::size_t size);
  /// MPI keeps the type for as long as a message uses it.
  ~Bytes();
  Bytes(const Bytes&) = delete;
  Bytes& operator=(const Bytes&) = delete;

  int count() const { return count_; }
  MPI_Datatype type() const { return type_; }

 private:
  int count_ = 1;
  MPI_Datatype type_ = MPI_BYTE;
};

}  // namespace Loxos::Details
