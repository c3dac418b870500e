#pragma once

#include <sstream>
#include <string>
#include <vector>

// The library has helpers like these, but does not offer them: the programs see only its public headers.
namespace Loxos::Tools {

/// The parts streamed into one string, whatever the global locale.
template <class... Parts>
std::string concat(const Parts&... parts) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  (text << ... << parts);
  return text.str();
}

std::string lowerCase(std::string text);

/// With a question mark for each control character, which a terminal would obey.
std::string printable(const std::string& text);

/// The last paragraph of a Trilinos exception, on one line.
std::string lastParagraphOf(const std::exception& error);

/// "a", "b" or "c"
std::string quotedList(const std::vector<std::string>& names);

/// The name that `word` is most likely a slip for.
std::string nearestName(const std::string& word, const std::vector<std::string>& names);

}  // namespace Loxos::Tools
