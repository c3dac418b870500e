#pragma once

#include "gallery/Problems.hpp"
#include "support/Types.hpp"

namespace Loxos::Tools {

/// On a contiguous map that gives each rank as many nodes. Collective.
Teuchos::RCP<CrsMatrix> galleryMatrix(const GalleryChoice& choice, const TeuchosComm& comm);

/// Those of an elasticity problem.
Teuchos::RCP<MultiVector> rigidBodyModes(const GalleryChoice& choice, const Teuchos::RCP<const Map>& map);

}  // namespace Loxos::Tools
