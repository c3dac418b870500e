#pragma once

#include "base/Text.hpp"
#include "trilinos/LastParagraph.hpp"

namespace Loxos::Tools {

using Details::concat;
using Details::lastParagraphOf;
using Details::lowerCase;
using Details::nearestName;
using Details::quotedList;

/// With a question mark for each control character, which a terminal would obey.
std::string printable(const std::string& text);

}  // namespace Loxos::Tools
