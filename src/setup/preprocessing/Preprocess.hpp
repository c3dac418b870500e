#pragma once

#include <cfloat>
#include <cstdint>

#include "setup/preprocessing/Rounding.hpp"

namespace Loxos::Details {

/// What the finest level holds if the matrix is nearly symmetric, but not up to rounding.
enum class MatrixPart { Symmetric, Whole };

/// The user's matrix as the method needs it.
struct PreprocessedMatrix {
  ScaledMatrix finest;
  ScalingAndElimination frame;
  std::uint64_t fingerprint;      ///< of this rank's entries, as the user gave them
  bool isMostlySkew = false;      ///< as with central differences for strong advection
  bool hasSymmetricPart = false;  ///< so near that its levels are worth a try
  Rounding rounding{};
  bool hasZeroRowSums = false;  ///< the user's matrix has, up to that rounding

  MatrixPart part() const { return frame.isSymmetricPart ? MatrixPart::Symmetric : MatrixPart::Whole; }
};

/// The user's matrix as the user holds it: its rows need not be sorted or summed, and are not changed.
struct UserMatrix {
  Matrix A;
  RowIds ids;
  double roundingUnit = DBL_EPSILON;  ///< of the type in which it was assembled
};

/// Scales a copy of the matrix to a unit diagonal, and makes it symmetric if only rounding, boundary rows,
/// constraints or the scaling of its rows stand in the way. Throws Loxos::Error on all ranks for a matrix
/// that nothing in Loxos can take.
PreprocessedMatrix preprocess(const UserMatrix& user, MatrixPart part);

}  // namespace Loxos::Details
