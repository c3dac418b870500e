#pragma once

#include "gallery/Discretizations.hpp"
#include "gallery/GalleryChoice.hpp"
#include "io/Types.hpp"

namespace Loxos::Details {

/// A model problem whose rows and points can be had one at a time, on any rank.
struct GalleryProblem {
  Grid grid;
  std::function<void(long long, StencilRow&)> fillRow;
  std::function<Position(long long)> positionOf;
};

/// Throws Loxos::Error for an unknown name, or a value that does not apply or is out of range.
GalleryProblem galleryProblem(const GalleryChoice& choice);

/// On a uniform contiguous map. Collective.
Teuchos::RCP<CrsMatrix> galleryMatrix(const GalleryChoice& choice, const TeuchosComm& comm);

}  // namespace Loxos::Details
