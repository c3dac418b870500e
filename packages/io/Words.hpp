#pragma once

#include <array>

#include "io/TextReader.hpp"

namespace Loxos::Tools {

/// The first words of a line, and how many it has.
struct Words {
  std::array<std::string_view, 5> word;
  std::size_t count = 0;
};

/// A % begins a comment.
Words wordsOf(std::string_view line);

/// Skips comments and blank lines. No words means the end of the file.
Words nextWords(TextReader& reader);

/// Also 3.0 or 3e0, as numerical environments write indices.
std::optional<long long> parseWholeNumber(std::string_view word);

/// If the word is none, the reader fails.
double finiteValue(std::string_view word, const TextReader& reader);

}  // namespace Loxos::Tools
