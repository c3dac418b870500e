#pragma once

#include <optional>
#include <string_view>

#include "io/ByteSource.hpp"

namespace Loxos::Tools {

bool isTarArchive(std::string_view start);

/// The first member whose path is wanted, read straight from the archive. Throws Loxos::Error if that is
/// damaged.
std::optional<ByteSource> memberOf(const ByteSource& archive,
                                   const std::function<bool(const std::string&)>& isWanted);

}  // namespace Loxos::Tools
