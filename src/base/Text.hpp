#pragma once

#include <sstream>
#include <string>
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

/// "a", "b" or "c"
std::string quotedList(const std::vector<std::string>& names);

/// The name that `word` is most likely a slip for.
std::string nearestName(const std::string& word, const std::vector<std::string>& names);

}  // namespace Loxos::Details
