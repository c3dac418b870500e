#pragma once

#include <string>
#include <vector>

namespace Loxos::Tools {

/// All that are tried.
std::vector<std::string> settingsOf(const std::string& peer);

/// Those that are known to be the fastest on this problem; none if it has not been searched.
std::vector<std::string> rememberedSettings(const std::string& peer, const std::string& problem);

}  // namespace Loxos::Tools
