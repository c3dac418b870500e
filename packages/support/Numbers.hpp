#pragma once

#include <optional>
#include <string>
#include <string_view>

// Numbers as text, whatever the locale. A word must be a number from end to end.
namespace Loxos::Tools {

/// Takes a leading plus and Fortran's exponents (1.5D+02, 1.5+102) too.
std::optional<double> parseReal(std::string_view word);
std::optional<long long> parseInteger(std::string_view word);

/// The shortest text that reads back as the same value.
std::string formatReal(double value);

}  // namespace Loxos::Tools
