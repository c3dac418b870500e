#include "support/Text.hpp"

namespace Loxos::Tools {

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

}  // namespace Loxos::Tools
