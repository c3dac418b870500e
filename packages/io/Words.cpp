#include "io/Words.hpp"

#include <cmath>

#include "support/Numbers.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

/// The length of the space at the start of `text`: ASCII's, DOS's end mark, or a no-break space.
std::size_t spaceAt(std::string_view text) {
  const char c = text.front();
  if (c == ' ' || c == '\t' || c == '\f' || c == '\v' || c == '\x1a' || c == '\xa0') {
    return 1;
  }
  return c == '\xc2' && text.size() > 1 && text[1] == '\xa0' ? 2 : 0;
}

}  // namespace

Words wordsOf(std::string_view line) {
  Words words;
  while (!line.empty()) {
    if (const std::size_t space = spaceAt(line); space > 0) {
      line.remove_prefix(space);
      continue;
    }
    if (line.front() == '%') {
      break;
    }
    std::size_t size = 1;
    while (size < line.size() && spaceAt(line.substr(size)) == 0) {
      ++size;
    }
    if (words.count < words.word.size()) {
      words.word[words.count] = line.substr(0, size);
    }
    ++words.count;
    line.remove_prefix(size);
  }
  return words;
}

Words nextWords(TextReader& reader) {
  while (const auto line = reader.nextLine()) {
    if (const Words words = wordsOf(*line); words.count > 0) {
      return words;
    }
  }
  return {};
}

std::optional<long long> parseWholeNumber(std::string_view word) {
  if (const auto integer = parseInteger(word)) {
    return integer;
  }
  const auto real = parseReal(word);
  return real && std::fabs(*real) < 1e18 && *real == std::floor(*real)
             ? std::optional(static_cast<long long>(*real))
             : std::nullopt;
}

double finiteValue(std::string_view word, const TextReader& reader) {
  const auto value = parseReal(word);
  if (!value) {
    reader.fail(
        concat(excerpt(word), " is not a number",
               word.find(',') != std::string_view::npos ? ". Write a decimal point, and no commas" : ""));
  }
  if (!std::isfinite(*value)) {
    reader.fail(concat("the value ", excerpt(word), " is NaN or Inf. Check how the file was made"));
  }
  return *value;
}

}  // namespace Loxos::Tools
