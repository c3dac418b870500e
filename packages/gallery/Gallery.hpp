#pragma once

#include "gallery/Problems.hpp"
#include "support/Types.hpp"

namespace Loxos::Tools {

/// On a uniform contiguous map. Collective.
Teuchos::RCP<CrsMatrix> galleryMatrix(const GalleryChoice& choice, const TeuchosComm& comm);

}  // namespace Loxos::Tools
