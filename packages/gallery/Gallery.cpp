#include "gallery/Gallery.hpp"

#include <limits>

#include "gallery/ElasticityProblems.hpp"
#include "io/Assembly.hpp"
#include "support/Stage.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {

Teuchos::RCP<CrsMatrix> galleryMatrix(const GalleryChoice& choice, const TeuchosComm& comm) {
  const Stage stage("assembly");
  const GalleryProblem problem = galleryProblem(choice);
  if (problem.numRows >= std::numeric_limits<GlobalOrdinal>::max() / 2) {
    throw Error(concat("Loxos: the size is ", choice.size, ", but must fit Tpetra's global ordinal."));
  }
  StencilRow typical;
  problem.fillRow(problem.numRows / 200 * 101, typical);
  const auto stencilSize = static_cast<long long>(typical.size());
  if (problem.numRows / comm->getSize() > std::numeric_limits<int>::max() / 2 / stencilSize) {
    throw Error(concat("Loxos: size ", choice.size,
                       " is over the limit of 2^30 entries for each rank. Use more ranks."));
  }
  const long long numNodes = problem.numRows / problem.numEquations;
  const long long ownNodes =
      numNodes / comm->getSize() + (comm->getRank() < numNodes % comm->getSize() ? 1 : 0);
  const auto map = Teuchos::rcp(
      problem.numEquations == 1 ? new const Map(numNodes, 0, comm)
                                : new const Map(problem.numRows, ownNodes * problem.numEquations, 0, comm));
  return assembleMatrix(map, map, problem.fillRow);
}

Teuchos::RCP<MultiVector> rigidBodyModes(const GalleryChoice& choice, const Teuchos::RCP<const Map>& map) {
  const GalleryProblem problem = galleryProblem(choice);
  auto modes = Teuchos::rcp(new MultiVector(map, numRigidBodyModes(problem)));
  for (int k = 0; k < numRigidBodyModes(problem); ++k) {
    const auto values = modes->getDataNonConst(k);
    for (int i = 0; i < localSize(*map); ++i) {
      values[i] = rigidBodyMode(problem, k, map->getGlobalElement(i));
    }
  }
  return modes;
}

}  // namespace Loxos::Tools
