#pragma once

#include "gallery/GalleryChoice.hpp"

// A problem of the sweep is named by its stencil, its angle and its epsilon, as in fe:41.3deg:3e-05.
namespace Loxos::Tools {

/// Twelve problems: each kind of mesh gets one angle from each quarter of the half circle, and an epsilon
/// from 1e-2 to 1e-8.
std::vector<std::string> sweepProblems(int seed);

/// For a name of the gallery or of the sweep, and nothing for a file.
std::optional<GalleryChoice> galleryChoiceFor(const std::string& problem, long long size);

}  // namespace Loxos::Tools
