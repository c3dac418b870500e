#pragma once

#include "gallery/Problems.hpp"

namespace Loxos::Tools {

/// Heat conduction in a whole tokamak of rectangular cross-section.
std::vector<std::string> torusNames();

/// True for those that take a hot spot and a flow.
bool takesHotSpot(const std::string& name);

/// For one of those names. The size is rounded up until whole elements fit, and there is a poloidal plane for
/// every four points along the radius.
GalleryProblem torusProblem(const GalleryChoice& choice);

}  // namespace Loxos::Tools
