#include "support/Text.hpp"

#include <algorithm>
#include <iterator>
#include <set>

namespace Loxos::Tools {
namespace {

std::set<std::string> letterPairs(const std::string& word) {
  const std::string padded = ' ' + lowerCase(word) + ' ';
  std::set<std::string> pairs;
  for (std::size_t k = 0; k + 1 < padded.size(); ++k) {
    pairs.insert(padded.substr(k, 2));
  }
  return pairs;
}

}  // namespace

std::string lowerCase(std::string text) {
  std::use_facet<std::ctype<char>>(std::locale::classic()).tolower(text.data(), text.data() + text.size());
  return text;
}

std::string printable(const std::string& text) {
  std::string shown;
  for (std::size_t k = 0; k < text.size(); ++k) {
    const auto byte = static_cast<unsigned char>(text[k]);
    // The controls from U+0080 to U+009F take two bytes in UTF-8.
    const bool isWideControl = byte == 0xc2 && (static_cast<unsigned char>(text[k + 1]) & 0xe0U) == 0x80;
    shown += byte < ' ' || byte == 0x7f || isWideControl ? '?' : text[k];
    k += isWideControl ? 1 : 0;
  }
  return shown;
}

std::string lastParagraphOf(const std::exception& error) {
  const std::string text = error.what();
  const std::size_t gap = text.find("\n\n", text.rfind("Throw test that evaluated to true"));
  std::istringstream words(gap == std::string::npos ? text : text.substr(gap));
  std::string line;
  for (std::string word; words >> word;) {
    line += (line.empty() ? "" : " ") + word;
  }
  return line;
}

std::string quotedList(const std::vector<std::string>& names) {
  std::string list;
  for (std::size_t k = 0; k < names.size(); ++k) {
    list += concat(k == 0 ? "" : (k + 1 < names.size() ? ", " : " or "), '"', names[k], '"');
  }
  return list;
}

std::string nearestName(const std::string& word, const std::vector<std::string>& names) {
  const std::set<std::string> typed = letterPairs(word);
  const auto likeness = [&](const std::string& name) {
    const std::set<std::string> pairs = letterPairs(name);
    const auto shared =
        std::count_if(pairs.begin(), pairs.end(), [&](const auto& pair) { return typed.count(pair) > 0; });
    return static_cast<double>(shared) / static_cast<double>(pairs.size() + typed.size());
  };
  return *std::max_element(names.begin(), names.end(),
                           [&](const auto& a, const auto& b) { return likeness(a) < likeness(b); });
}

}  // namespace Loxos::Tools
