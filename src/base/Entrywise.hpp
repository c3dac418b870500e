#pragma once

#include "base/Arrays.hpp"

// Arithmetic on whole arrays, for the setup. Each returns a new one.
namespace Loxos::Details {

/// The quotient is 0 where the denominator is 0.
Array<double> quotient(const Array<double>& numerator, const Array<double>& denominator);

Array<double> reciprocal(const Array<double>& values);

Array<double> times(double factor, const Array<double>& values);

Array<double> times(const Array<double>& factors, const Array<double>& values);

Array<double> difference(const Array<double>& x, const Array<double>& y);

}  // namespace Loxos::Details
