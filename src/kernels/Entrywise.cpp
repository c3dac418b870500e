#include "kernels/Entrywise.hpp"

#include "kernels/Loops.hpp"

namespace Loxos::Details {

Array<double> quotient(const Array<double>& numerator, const Array<double>& denominator) {
  return tabulate<double>(
      "Loxos::quotient", length(numerator),
      KOKKOS_LAMBDA(int i) { return denominator(i) != 0 ? numerator(i) / denominator(i) : 0.0; });
}

Array<double> reciprocal(const Array<double>& values) {
  return quotient(filled("Loxos::ones", values.size(), 1.0), values);
}

Array<double> times(double factor, const Array<double>& values) {
  return tabulate<double>(
      "Loxos::times", length(values), KOKKOS_LAMBDA(int i) { return factor * values(i); });
}

}  // namespace Loxos::Details
