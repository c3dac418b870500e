#pragma once

#include <exception>
#include <string>

namespace Loxos::Details {

/// The last paragraph of a Trilinos exception: what precedes it is the place and the test that failed.
inline std::string lastParagraphOf(const std::exception& error) {
  std::string text = error.what();
  text.erase(text.find_last_not_of(" \n") + 1);
  const std::size_t test = text.rfind("Throw test that evaluated to true");
  const std::size_t gap = test == std::string::npos ? test : text.find("\n\n", test);
  return gap == std::string::npos ? text : text.substr(gap + 2);
}

}  // namespace Loxos::Details
