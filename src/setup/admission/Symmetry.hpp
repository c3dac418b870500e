#pragma once

#include "setup/admission/MirrorImages.hpp"

// For a matrix with a unit diagonal. The tests are collective.
namespace Loxos::Details {

/// Whether the cycle could not tell A from its transpose.
bool isSymmetric(const Matrix& A);

/// Whether rounding explains the difference between the mirror images, once A is replaced by t_i a_ij / t_j.
/// An empty t stands for ones.
bool isNearlySymmetric(const MirrorImages& images, const Array<double>& t = {});

/// (A + A^T) / 2, in the storage of `images`.
Matrix symmetricPart(const MirrorImages& images);

}  // namespace Loxos::Details
