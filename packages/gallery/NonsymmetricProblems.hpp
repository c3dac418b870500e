#pragma once

#include "gallery/Problems.hpp"

namespace Loxos::Tools {

/// Advection with diffusion, multi-point fluxes, and differences on a stretched grid.
std::vector<std::string> nonsymmetricNames();

/// For one of those names.
GalleryProblem nonsymmetricProblem(const GalleryChoice& choice);

}  // namespace Loxos::Tools
