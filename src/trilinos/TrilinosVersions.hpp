#pragma once

#include <Trilinos_version.h>

#include <Tpetra_Access.hpp>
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

/// The packed values in the Node's memory. Before 13.4, Tpetra gives them only with the right to write.
template <class CrsMatrix>
auto localValuesOf(const CrsMatrix& A) {
#if TRILINOS_MAJOR_MINOR_VERSION >= 130400
  return A.getLocalValuesDevice(Tpetra::Access::ReadOnly);
#else
  return A.getLocalMatrixDevice().values;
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
