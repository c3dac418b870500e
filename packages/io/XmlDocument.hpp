#pragma once

#include <map>
#include <vector>

#include "io/ByteSource.hpp"

namespace Loxos::Tools {

/// Teuchos copies, destroys and parses lists by recursion, so deeper ones could overflow the stack.
constexpr std::size_t deepestList = 64;

struct XmlElement {
  std::string tag;
  std::map<std::string, std::string> attributes;
  std::string place;  ///< the file and the line
  std::vector<XmlElement> children{};

  /// Throws Loxos::Error, naming the place.
  [[noreturn]] void fail(const std::string& cause) const;
  /// Fails if there is none.
  const std::string& attribute(const std::string& name) const;
};

/// The root element of a parameter file, without text. Throws Loxos::Error with the file and the line.
XmlElement readXmlDocument(ByteSource source);

}  // namespace Loxos::Tools
