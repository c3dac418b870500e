#pragma once

#include <exception>
#include <sstream>
#include <string>

namespace Loxos::Details {

/// The last paragraph of a Trilinos exception, on one line. What precedes it is the place and the test that
/// failed.
inline std::string lastParagraphOf(const std::exception& error) {
  const std::string text = error.what();
  const std::size_t gap = text.find("\n\n", text.rfind("Throw test that evaluated to true"));
  std::istringstream words(gap == std::string::npos ? text : text.substr(gap));
  std::string line;
  for (std::string word; words >> word;) {
    line += (line.empty() ? "" : " ") + word;
  }
  return line;
}

}  // namespace Loxos::Details
