#include "base/Entrywise.hpp"

#include "base/Loops.hpp"

namespace Loxos::Details {

Array<double> quotient(const Array<double>& numerator, const Array<double>& denominator) {
  return tabulate<double>("Loxos::quotient", length(numerator),
                          [=](int i) { return denominator(i) != 0 ? numerator(i) / denominator(i) : 0.0; });
}

Array<double> reciprocal(const Array<double>& values) {
  return quotient(filled("Loxos::ones", values.size(), 1.0), values);
}

Array<double> times(double factor, const Array<double>& values) {
  return tabulate<double>("Loxos::times", length(values), [=](int i) { return factor * values(i); });
}

Array<double> times(const Array<double>& factors, const Array<double>& values) {
  return tabulate<double>("Loxos::times", length(values), [=](int i) { return factors(i) * values(i); });
}

Array<double> difference(const Array<double>& x, const Array<double>& y) {
  return tabulate<double>("Loxos::difference", length(x), [=](int i) { return x(i) - y(i); });
}

}  // namespace Loxos::Details
