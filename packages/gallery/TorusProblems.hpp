#pragma once

#include "gallery/Problems.hpp"

namespace Loxos::Tools {

/// Heat conduction in a whole tokamak of square cross-section.
std::vector<std::string> torusNames();

/// For one of those names. The size is rounded up until whole elements fit, and there is a poloidal plane for
/// every four points on a side.
GalleryProblem torusProblem(const GalleryChoice& choice);

}  // namespace Loxos::Tools
