#include "support/Numbers.hpp"

#include <fast_float/fast_float.h>

#include <array>
#include <charconv>
#include <cstdio>

namespace Loxos::Tools {
namespace {

std::string_view withoutPlus(std::string_view word) {
  return word.size() > 1 && word[0] == '+' && word[1] != '-' ? word.substr(1) : word;
}

/// The value of the longest prefix that is a number, and the length of that prefix.
std::pair<double, std::size_t> parsePrefix(std::string_view word) {
  double value = 0;
  const auto result = fast_float::from_chars(word.data(), word.data() + word.size(), value);
  return {value, result.ec == std::errc::invalid_argument ? 0 : result.ptr - word.data()};
}

}  // namespace

std::optional<double> parseReal(std::string_view word) {
  word = withoutPlus(word);
  const auto [value, used] = parsePrefix(word);
  if (used == 0) {
    return std::nullopt;
  }
  if (used == word.size()) {
    return value;
  }
  const bool hasLetter = word[used] == 'D' || word[used] == 'd';
  const bool isBare = (word[used] == '+' || word[used] == '-') && word.size() - used == 4;
  if (!hasLetter && !isBare) {
    return std::nullopt;
  }
  const std::string respelled =
      std::string(word.substr(0, used)) + 'e' + std::string(word.substr(used + (hasLetter ? 1 : 0)));
  const auto [fortranValue, fortranUsed] = parsePrefix(respelled);
  return fortranUsed == respelled.size() ? std::optional(fortranValue) : std::nullopt;
}

std::optional<long long> parseInteger(std::string_view word) {
  word = withoutPlus(word);
  long long value = 0;
  const auto [end, failure] = std::from_chars(word.data(), word.data() + word.size(), value);
  return failure == std::errc() && end == word.data() + word.size() ? std::optional(value) : std::nullopt;
}

std::string formatReal(double value) {
  std::array<char, 32> text{};
#if defined(_GLIBCXX_RELEASE) && _GLIBCXX_RELEASE < 11  // it has no to_chars for reals
  return {text.data(), text.data() + std::snprintf(text.data(), text.size(), "%.17g", value)};
#else
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value).ptr};
#endif
}

}  // namespace Loxos::Tools
