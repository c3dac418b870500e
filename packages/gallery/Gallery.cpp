#include "gallery/Gallery.hpp"

#include <limits>

#include "io/Assembly.hpp"
#include "support/Stage.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {

Teuchos::RCP<CrsMatrix> galleryMatrix(const GalleryChoice& choice, const TeuchosComm& comm) {
  const Stage stage("assembly");
  const GalleryProblem problem = galleryProblem(choice);
  if (problem.grid.numPoints() >= std::numeric_limits<GlobalOrdinal>::max() / 2) {
    throw Error(concat("Loxos: the size is ", choice.size, ", but must fit Tpetra's global ordinal."));
  }
  StencilRow central;
  const long long middle = problem.grid.size / 2;
  problem.fillRow(problem.grid.idOf({middle, middle, problem.grid.dimension == 3 ? middle : 0}), central);
  const auto stencilSize = static_cast<long long>(central.size());
  if (problem.grid.numPoints() / comm->getSize() > std::numeric_limits<int>::max() / 2 / stencilSize) {
    throw Error(concat("Loxos: size ", choice.size,
                       " is over the limit of 2^30 entries for each rank. Use more ranks."));
  }
  const auto map = Teuchos::rcp(new const Map(problem.grid.numPoints(), 0, comm));
  return assembleMatrix(map, map, problem.fillRow);
}

}  // namespace Loxos::Tools
