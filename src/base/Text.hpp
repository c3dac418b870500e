#pragma once

#include <optional>
#include <sstream>
#include <string>
#include <type_traits>
#include <vector>

namespace Loxos::Details {

/// The parts streamed into one string, whatever the global locale.
template <class... Parts>
std::string concat(const Parts&... parts) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  (text << ... << parts);
  return text.str();
}

std::string lowerCase(std::string text);

/// The whole text as a string, a number or a bool, whatever the global locale.
template <class Value>
std::optional<Value> parsed(const std::string& text) {
  if constexpr (std::is_same_v<Value, std::string>) {
    return text;
  } else if constexpr (std::is_same_v<Value, bool>) {
    const std::string word = lowerCase(text);
    const bool isTrue = word == "true" || word == "1";
    return isTrue || word == "false" || word == "0" ? std::optional(isTrue) : std::nullopt;
  } else {
    std::istringstream stream(text);
    stream.imbue(std::locale::classic());
    Value value{};
    char rest = 0;
    return stream >> value && !(stream >> rest) ? std::optional(value) : std::nullopt;
  }
}

/// "a", "b" or "c"
std::string quotedList(const std::vector<std::string>& names);

/// The name that `word` is most likely a slip for.
std::string nearestName(const std::string& word, const std::vector<std::string>& names);

}  // namespace Loxos::Details
