#include "base/Text.hpp"

#include <algorithm>
#include <numeric>

namespace Loxos::Details {
namespace {

std::size_t editDistance(const std::string& a, const std::string& b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      const std::size_t replaced = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replaced, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

std::string lowerCase(std::string text) {
  for (char& letter : text) {
    letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  }
  return text;
}

std::string quotedList(const std::vector<std::string>& names) {
  std::string list;
  for (const std::string& name : names) {
    if (!list.empty()) {
      list += &name == &names.back() ? " or " : ", ";
    }
    list += '"' + name + '"';
  }
  return list;
}

std::string nearestName(const std::string& word, const std::vector<std::string>& names) {
  const std::string typed = lowerCase(word);
  const auto score = [&](const std::string& name) {
    // A name that holds the word whole, as with a forgotten prefix, counts as two slips.
    const std::size_t distance = editDistance(typed, lowerCase(name));
    const bool holdsIt = lowerCase(name).find(typed) != std::string::npos;
    return std::make_pair(holdsIt ? std::min<std::size_t>(distance, 2) : distance, distance);
  };
  return *std::min_element(names.begin(), names.end(),
                           [&](const auto& a, const auto& b) { return score(a) < score(b); });
}

}  // namespace Loxos::Details
