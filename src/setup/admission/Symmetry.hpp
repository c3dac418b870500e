#pragma once

#include "setup/admission/MirrorImages.hpp"

// For a matrix with a unit diagonal. The tests are collective.
namespace Loxos::Details {

/// What one pass with no transpose shows.
struct SymmetryProbe {
  bool isSymmetric;    ///< the pattern exactly, and the values up to rounding
  bool hasLargeEntry;  ///< one that no semidefinite matrix can have
};
SymmetryProbe probeSymmetry(const Matrix& A);

/// The largest difference between mirror images, once A is replaced by t_i a_ij / t_j. An empty t stands for
/// ones.
double largestAsymmetry(const MirrorImages& images, const Array<double>& t = {});

/// Whether the skew part is larger than the couplings of the symmetric part, which no upwind scheme allows.
bool isMostlySkew(const MirrorImages& images);

/// (A + A^T) / 2, in the storage of `images`.
Matrix symmetricPart(const MirrorImages& images);

}  // namespace Loxos::Details
