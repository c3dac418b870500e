#pragma once

#include "setup/preprocessing/TransposedEntries.hpp"

// For a matrix with a unit diagonal. The tests are collective.
namespace Loxos::Details {

/// What one pass with no transpose shows.
struct SymmetryProbe {
  bool isSymmetric;    ///< the pattern exactly, and the values up to rounding
  bool hasLargeEntry;  ///< one that no semidefinite matrix can have
};
SymmetryProbe probeSymmetry(const Matrix& A);

/// The largest difference between transposed entries, once A is replaced by t_i a_ij / t_j. An empty t stands
/// for ones.
double largestAsymmetry(const EntryPairs& pairs, const Array<double>& t = {});

/// True if the skew part is larger than the couplings of the symmetric part, which no upwind scheme allows.
bool isMostlySkew(const EntryPairs& pairs);

/// (A + A^T) / 2, in the storage of `pairs`.
Matrix symmetricPart(const EntryPairs& pairs);

}  // namespace Loxos::Details
