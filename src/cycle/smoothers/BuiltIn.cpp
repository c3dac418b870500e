#include "cycle/smoothers/BuiltIn.hpp"

#include "Loxos_Error.hpp"
#include "base/Text.hpp"

namespace Loxos::Details {

SmootherFactory builtInSmoother(const SmootherSettings& settings) {
  if (!settings.isBuiltIn()) {
    throw Error(concat("Loxos: \"smoother: type\" is \"", settings.type, "\". Without Ifpack2 it must be ",
                       quotedList({SmootherSettings::gaussSeidel, SmootherSettings::symmetricGaussSeidel,
                                   SmootherSettings::polynomial}),
                       '.'));
  }
  return settings.isPolynomial() ? polynomialSmoother(settings.sweeps) : gaussSeidel(settings);
}

}  // namespace Loxos::Details
