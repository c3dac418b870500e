#pragma once

#include <cfloat>
#include <cstring>
#include <vector>

#include "base/Random.hpp"
#include "distributed/Matrix.hpp"

// A rank's entries as MUMPS takes them: as coordinates, and of a symmetric matrix only the lower triangle.
namespace Loxos::Details {

/// Counted from 1.
struct MumpsIndices {
  std::vector<int> rows;
  std::vector<int> columns;
};

/// Calls visit(i, j, value) with global ids.
template <class Visit>
void forStoredEntries(const Matrix& A, bool isSymmetric, const Visit& visit) {
  const auto ids = globalIdsOf(A.columns);
  for (int i = 0; i < A.numRows(); ++i) {
    const RowView row = A.rows.row(i);
    for (int k = 0; k < row.size; ++k) {
      if (!isSymmetric || ids(row.columns[k]) <= ids(i)) {
        visit(ids(i), ids(row.columns[k]), row.values[k]);
      }
    }
  }
}

inline std::size_t countStoredEntries(const Matrix& A, bool isSymmetric) {
  std::size_t count = 0;
  forStoredEntries(A, isSymmetric, [&](GlobalId /*i*/, GlobalId /*j*/, double /*value*/) { ++count; });
  return count;
}

inline std::uint64_t hashOfEntry(GlobalId i, GlobalId j) {
  return scramble((static_cast<std::uint64_t>(i) << 32U) + static_cast<std::uint64_t>(j));
}

/// It depends on the order of the entries too, since MUMPS's analysis may.
inline std::uint64_t hashOfPattern(const Matrix& A, bool isSymmetric) {
  std::uint64_t hash = 0;
  forStoredEntries(A, isSymmetric,
                   [&](GlobalId i, GlobalId j, double /*value*/) { hash = 3 * hash + hashOfEntry(i, j); });
  return hash;
}

inline MumpsIndices indicesOf(const Matrix& A, bool isSymmetric) {
  MumpsIndices indices;
  indices.rows.reserve(countStoredEntries(A, isSymmetric));
  indices.columns.reserve(indices.rows.capacity());
  forStoredEntries(A, isSymmetric, [&](GlobalId i, GlobalId j, double /*value*/) {
    indices.rows.push_back(static_cast<int>(i + 1));
    indices.columns.push_back(static_cast<int>(j + 1));
  });
  return indices;
}

/// Rounds an entry of a matrix with a unit diagonal up or down at random, without bias. The errors of equal
/// rows then cancel in the energy of a smooth vector, so a fiftieth of a rounding unit on the diagonal keeps
/// even a singular matrix definite. A shift of whole units would double the iterations.
inline float roundedAtRandom(GlobalId i, GlobalId j, double value) {
  constexpr double shift = FLT_EPSILON / 50;
  constexpr std::uint64_t lostBits = (std::uint64_t{1} << unsigned{DBL_MANT_DIG - FLT_MANT_DIG}) - 1;
  value += i == j ? shift : 0.0;
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof(bits));
  bits = (bits + (hashOfEntry(i, j) & lostBits)) & ~lostBits;
  std::memcpy(&value, &bits, sizeof(bits));
  return static_cast<float>(value);
}

template <class Real>
std::vector<Real> valuesOf(const Matrix& A, bool isSymmetric) {
  std::vector<Real> values;
  values.reserve(countStoredEntries(A, isSymmetric));
  forStoredEntries(A, isSymmetric,
                   [&]([[maybe_unused]] GlobalId i, [[maybe_unused]] GlobalId j, double value) {
                     if constexpr (std::is_same_v<Real, float>) {
                       values.push_back(roundedAtRandom(i, j, value));
                     } else {
                       values.push_back(value);
                     }
                   });
  return values;
}

}  // namespace Loxos::Details
