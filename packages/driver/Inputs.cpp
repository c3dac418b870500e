#include "driver/Inputs.hpp"

#include <filesystem>
#include "gallery/Gallery.hpp"
#include "io/Assembly.hpp"
#include "io/MatrixMarket.hpp"
#include "io/ParameterFile.hpp"
#include "io/YamlFile.hpp"
#include "support/Communicator.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

/// Rank 0 reads it, since the others may not see the file.
Teuchos::ParameterList sharedParameterFile(const std::string& path, const TeuchosComm& teuchosComm) {
  Communicator comm(networkOf(rawCommunicator(*teuchosComm)));
  std::string xml;
  const std::string ending = lowerCase(std::filesystem::path(path).extension());
  const auto read = ending == ".yaml" || ending == ".yml" ? readYamlFile : readParameterFile;
  onFirstRank(comm, [&] { xml = documentedXml(read(openFile(path))); });
  return readParameterFile(memorySource(path, comm.firstMessage(xml)));
}

ParameterLists splitLists(Teuchos::ParameterList file, const std::string& path) {
  if (!file.isSublist("Loxos") && !file.isSublist("Belos")) {
    return {file, {}};
  }
  for (auto entry = file.begin(); entry != file.end(); ++entry) {
    const std::string& name = file.name(entry);
    if ((name != "Loxos" && name != "Belos") || !file.isSublist(name)) {
      throw Error(concat("Loxos: ", path, " has \"", name,
                         R"(" outside its sublists "Loxos" and "Belos". Move it into one.)"));
    }
  }
  return {file.sublist("Loxos"), file.sublist("Belos")};
}

}  // namespace

Teuchos::ParameterList completeParameters(const Teuchos::ParameterList& list) {
  DefaultPreconditioner M;
  M.setParameters(list);
  return *M.getCurrentParameters();
}

ParameterLists loadParameters(const ParameterOptions& options, const TeuchosComm& comm) {
  ParameterLists lists;
  if (!options.file.empty()) {
    lists = splitLists(sharedParameterFile(options.file, comm), options.file);
  }
  if (!options.preset.empty()) {
    lists.loxos.set("preset", options.preset);
  }
  const Teuchos::ParameterList valid = completeParameters({});
  for (const std::string& assignment : options.assignments) {
    applyAssignment(assignment, valid, lists.loxos);
  }
  completeParameters(lists.loxos);
  return lists;
}

Teuchos::RCP<CrsMatrix> loadMatrix(const MatrixOptions& options, const TeuchosComm& comm) {
  if (options.file.empty() && options.gallery.name.empty()) {
    throw Error("Loxos: give a matrix file, or a model problem such as --gallery fe-22 --size 256.");
  }
  return options.file.empty() ? galleryMatrix(options.gallery, comm) : readMatrix(options.file, comm);
}

std::string nameOf(const MatrixOptions& options) {
  if (!options.file.empty()) {
    return options.file;
  }
  const GalleryChoice& choice = options.gallery;
  return concat(choice.name, ", N = ", choice.size,
                choice.angle ? concat(", angle ", *choice.angle * 180 / M_PI, " deg") : "",
                choice.epsilon ? concat(", epsilon ", *choice.epsilon) : "",
                choice.timeStep ? concat(", time step ", *choice.timeStep) : "",
                choice.peclet ? concat(", Peclet number ", *choice.peclet) : "",
                choice.hotSpot ? concat(", hot spot ", *choice.hotSpot) : "",
                choice.flow ? concat(", flow ", *choice.flow) : "",
                choice.poissonRatio ? concat(", Poisson's ratio ", *choice.poissonRatio) : "");
}

Teuchos::RCP<Vector> diagonalOf(const CrsMatrix& A) {
  auto diagonal = Teuchos::rcp(new Vector(A.getRowMap()));
  A.getLocalDiagCopy(*diagonal);
  return diagonal;
}

Teuchos::RCP<MultiVector> consistentRightHandSide(const CrsMatrix& A) {
  Vector inverseDiagonal(A.getRowMap());
  inverseDiagonal.reciprocal(*diagonalOf(A));
  MultiVector x(A.getDomainMap(), 1);
  x.elementWiseMultiply(1, inverseDiagonal, *randomVectors(A.getDomainMap(), 1, 0), 0);
  auto b = Teuchos::rcp(new MultiVector(A.getRangeMap(), 1));
  A.apply(x, *b);
  return b;
}

}  // namespace Loxos::Tools
