#include "io/Markup.hpp"

namespace Loxos::Tools {
namespace {

/// The length of the character that `text` begins with, or 0 if XML does not allow it.
std::size_t characterSize(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.front());
  if (lead < 0x80) {
    return lead >= ' ' ? 1 : 0;
  }
  const std::size_t size = lead >= 0xf0 ? 4 : (lead >= 0xe0 ? 3 : 2);
  if (lead < 0xc2 || lead > 0xf4 || size > text.size()) {
    return 0;
  }
  char32_t code = lead & (0x7fU >> size);
  for (std::size_t k = 1; k < size; ++k) {
    const auto byte = static_cast<unsigned char>(text[k]);
    if ((byte & 0xc0U) != 0x80) {
      return 0;
    }
    code = (code << 6U) | (byte & 0x3fU);
  }
  const bool isOverlong = (size == 3 && code < 0x800) || (size == 4 && code < 0x10000);
  const bool isReserved =
      (code >= 0xd800 && code < 0xe000) || code == 0xfffe || code == 0xffff || code > 0x10ffff;
  return isOverlong || isReserved ? 0 : size;
}

}  // namespace

std::string escapeMarkup(std::string_view text) {
  std::string escaped;
  while (!text.empty()) {
    const std::size_t size = characterSize(text);
    switch (text.front()) {
      case '&':
        escaped += "&amp;";
        break;
      case '<':
        escaped += "&lt;";
        break;
      case '>':
        escaped += "&gt;";
        break;
      case '"':
        escaped += "&quot;";
        break;
      default:
        escaped += size > 0 ? text.substr(0, size) : "?";
    }
    text.remove_prefix(size > 0 ? size : 1);
  }
  return escaped;
}

}  // namespace Loxos::Tools
