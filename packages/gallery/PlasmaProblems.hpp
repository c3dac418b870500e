#pragma once

#include "gallery/Problems.hpp"

namespace Loxos::Tools {

/// Each joins a magnetic field and a scheme, as in "nimrod-q2".
std::vector<std::string> plasmaNames();

/// For one of those names. The size is rounded up until whole elements fit.
GalleryProblem plasmaProblem(const GalleryChoice& choice);

}  // namespace Loxos::Tools
