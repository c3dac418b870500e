#pragma once

#include <string>
#include <string_view>

namespace Loxos::Tools {

/// Text that stays text inside XML or SVG, in content and in attributes. Control characters and bytes
/// that are not UTF-8 become question marks.
std::string escapeMarkup(std::string_view text);

}  // namespace Loxos::Tools
