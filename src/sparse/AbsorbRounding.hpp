#pragma once

#include <cmath>

namespace Loxos::Details {

/// The diagonal with which a row that is rounded to single precision keeps its product with the near-null
/// vector. `lost` is what the rounding takes from that product.
inline double absorbRounding(double diagonal, double lost, float nearNull) {
  constexpr double largestCorrection = 1e-6;  // more than rounding explains: `nearNull` crosses zero here
  return std::fabs(lost) < largestCorrection * diagonal * std::fabs(nearNull) ? diagonal + lost / nearNull
                                                                              : diagonal;
}

}  // namespace Loxos::Details
