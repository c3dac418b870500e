#pragma once

#include "gallery/Problems.hpp"

namespace Loxos::Tools {

/// Along the contours of psi = cos(pi x) cos(pi y), as in Sovinec et al. (2004).
Position nimrodField(double x, double y);

/// Each joins a magnetic field and a scheme, as in "nimrod-q2".
std::vector<std::string> plasmaNames();

/// For one of those names. The size is rounded up until whole elements fit.
GalleryProblem plasmaProblem(const GalleryChoice& choice);

}  // namespace Loxos::Tools
