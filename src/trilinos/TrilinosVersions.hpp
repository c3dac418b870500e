#pragma once

#include <Trilinos_version.h>

#include <cstddef>

// Every difference between the supported Trilinos versions.
namespace Loxos::Details {

template <class Map>
int localSize(const Map& map) {
#if TRILINOS_MAJOR_MINOR_VERSION >= 130400
  return static_cast<int>(map.getLocalNumElements());
#else
  return static_cast<int>(map.getNodeNumElements());
#endif
}

template <class RowMatrix>
std::size_t localEntries(const RowMatrix& A) {
#if TRILINOS_MAJOR_MINOR_VERSION >= 130400
  return A.getLocalNumEntries();
#else
  return A.getNodeNumEntries();
#endif
}

template <class RowMatrix>
std::size_t longestLocalRow(const RowMatrix& A) {
#if TRILINOS_MAJOR_MINOR_VERSION >= 130400
  return A.getLocalMaxNumRowEntries();
#else
  return A.getNodeMaxNumRowEntries();
#endif
}

}  // namespace Loxos::Details
