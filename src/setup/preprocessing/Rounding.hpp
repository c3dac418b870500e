#pragma once

#include <cfloat>

#include "hierarchy/Level.hpp"

// Both functions are collective.
namespace Loxos::Details {

/// How exact the values of the user's matrix are.
struct Rounding {
  /// The arithmetic of an assembler may leave so many rounding errors of one sign in every row.
  static constexpr double systematicErrors = 4;

  double ofArithmetic = DBL_EPSILON;  ///< the relative error of the type in which the user computes
  double ofValues = DBL_EPSILON;      ///< the same, or more if they were rounded before they were stored

  /// The share of sum_j |a_ij x_j| that rounding may leave of a row of A x.
  double residue() const { return max(roundingResidue, systematicErrors * ofValues); }
};

/// The relative error of values that show that they were rounded to single precision, or to a few decimal
/// digits. Otherwise that of double precision.
double roundingShownBy(const Matrix& A);

/// True if every row sums to zero, up to rounding. On most matrices it ends at one of the first.
bool rowsSumToZero(const Matrix& A, const Rounding& rounding);

}  // namespace Loxos::Details
