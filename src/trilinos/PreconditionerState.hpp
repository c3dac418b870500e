#pragma once

#include <chrono>

#include "Loxos_Preconditioner.hpp"
#include "distributed/MpiNetwork.hpp"
#include "setup/coarsening/Splitting.hpp"
#include "solver/Solver.hpp"
#include "solver/parameters/Catalogue.hpp"
#include "solver/parameters/Parameters.hpp"
#include "trilinos/Ifpack2Smoother.hpp"
#include "trilinos/ParameterLists.hpp"

namespace Loxos {
namespace Details {

/// How often something succeeded, and how long that took.
struct Tally {
  int count = 0;
  double seconds = 0;

  template <class Work>
  void record(const Work& work) {
    const auto start = std::chrono::steady_clock::now();
    work();
    seconds += std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    ++count;
  }
};

}  // namespace Details

template <class Scalar, class LO, class GO, class Node>
struct Preconditioner<Scalar, LO, GO, Node>::State {
  Teuchos::RCP<const row_matrix_type> A;
  Teuchos::ParameterList parameters = Details::completeParameters({});
  Details::Settings settings = Details::readSettings({});  ///< which also know what was given
  Teuchos::RCP<const multivector_type> nearNullSpace;
  std::vector<GO> initialCoarsePoints;

  Teuchos::RCP<const map_type> map;
  Details::Partition partition;
  /// Its levels outlive a change of matrix, for reuse, as long as the map stays.
  Details::Solver solver;
  /// The maps of the last X and Y. Comparing maps takes a reduction, which a cycle must not need.
  std::array<Teuchos::RCP<const map_type>, 2> checkedMaps;
  bool isInitialized = false;
  Details::Tally initializeTally;
  Details::Tally computeTally;
  Details::Tally applyTally;

  const row_matrix_type& matrix() const {
    if (A.is_null()) {
      throw Error("Loxos: the matrix is null. Pass one to the constructor or to setMatrix().");
    }
    return *A;
  }

  Details::Solver& computed(const char* caller) {
    if (!solver.isReady()) {
      throw Error(Details::concat("Loxos: ", caller, " was called before compute(). Call compute() first."));
    }
    return solver;
  }

  /// `spare` is the number of levels that must lie below the one asked for.
  Details::Inspection& inspect(const char* caller, int level, int spare) {
    Details::Inspection& inspection = computed(caller).inspection();
    const int count = static_cast<int>(inspection.outlines().size()) - spare;
    if (level < 0 || level >= count) {
      throw Error(Details::concat("Loxos: ", caller, " was given level ", level,
                                  ", which must be at least 0 and below ", count, '.'));
    }
    return inspection;
  }

  Teuchos::RCP<const map_type> mapOfLevel(int level) {
    if (level == 0) {
      return map;
    }
    const Details::Partition& rows = solver.inspection().outlines()[level].partition;
    const Details::Splitting& splitting = *solver.inspection().outlines()[level - 1].splitting;
    if (splitting.whereChosen.isInRankOrder()) {
      return Details::mapOf<map_type>(rows, map->getComm());
    }
    const std::vector<Details::GlobalId> wide = Details::coarseRowIds(splitting);
    const std::vector<GO> ids(wide.begin(), wide.end());
    return Teuchos::rcp(new map_type(rows.size(), ids.data(), rows.numOwned(), 0, map->getComm()));
  }

  void forgetMap() {
    solver.clear();
    checkedMaps = {};
    map = Teuchos::null;
    partition = {};
  }

  void requireOwnMap(const multivector_type& vectors, const char* name) const {
    if (!Tpetra::Details::congruent(*vectors.getMap()->getComm(), *map->getComm()) ||
        !vectors.getMap()->isSameAs(*map)) {
      throw Error(Details::concat("Loxos: ", name, " is not on the matrix's map: it has ",
                                  vectors.getGlobalLength(), " rows and the matrix ",
                                  map->getGlobalNumElements(),
                                  ", and they must be distributed alike. Create it from getDomainMap()."));
    }
  }

  void requireOperand(const multivector_type& vectors, const char* name) const {
    // With overlap, AdditiveSchwarz hands its inner solver a local matrix but distributed vectors.
    const bool isLocalPart = map->getComm()->getSize() == 1 && vectors.getMap()->getComm()->getSize() > 1 &&
                             vectors.getLocalLength() == map->getGlobalNumElements();
    if (!isLocalPart) {
      requireOwnMap(vectors, name);
    }
  }

  /// Checks the matrix, and forgets all that was built for another map.
  void adoptMap() {
    const auto comm = std::make_shared<Details::Communicator>(
        Details::networkOf(Details::rawCommunicator(*matrix().getComm())));
    Details::requireSquareAndComplete(*A, *comm);
    const auto domain = A->getDomainMap();
    if (map.is_null() || !Tpetra::Details::congruent(*map->getComm(), *domain->getComm()) ||
        !map->isSameAs(*domain)) {
      forgetMap();
      partition = Details::Partition(comm, Details::localSize(*domain));
    }
    map = domain;
  }

  std::vector<Details::Array<double>> userVectors() const {
    std::vector<Details::Array<double>> vectors;
    if (nearNullSpace.is_null()) {
      return vectors;
    }
    requireOwnMap(*nearNullSpace, "the near-null space");
    for (std::size_t c = 0; c < nearNullSpace->getNumVectors(); ++c) {
      const auto values = vectors.emplace_back(Details::columnOf(*nearNullSpace, c));
      const int bad = Details::findFirst("Loxos::checkUserVector", Details::length(values),
                                         [&](int i) { return !std::isfinite(values(i)); });
      partition.comm().raiseIfAny(
          bad < 0
              ? ""
              : Details::concat("Loxos: near-null vector ", c, " holds NaN or Inf in global row ",
                                map->getGlobalElement(static_cast<LO>(bad)), ". Check how it is computed."));
    }
    return vectors;
  }

  Details::Array<bool> startingSet() const {
    auto flags =
        Details::zeros<bool>("Loxos::startingSet", initialCoarsePoints.empty() ? 0 : partition.numOwned());
    std::string failure;
    for (const GO id : initialCoarsePoints) {
      if (map->isNodeGlobalElement(id)) {
        flags(map->getLocalElement(id)) = true;
      } else {
        failure = Details::concat("Loxos: the initial coarse point ", id, " is not a row of rank ",
                                  map->getComm()->getRank(), ". Each rank must list its own rows only.");
      }
    }
    partition.comm().raiseIfAny(failure);
    return flags;
  }

  Details::SetupContext setupContext(Details::Settings settings) const {
    Details::requireSameOnAllRanks(partition.comm(), settings,
                                   Details::concat(parameters.sublist(Details::smootherSublist)),
                                   nearNullSpace.is_null() ? 0 : nearNullSpace->getNumVectors());
    settings.numEquations = settings.numEquations > 1 ? settings.numEquations : Details::blockSizeOf(*A);
    const auto viewMatrix = [A = A, map = map, partition = partition] {
      return Details::UserMatrix{Details::fromTpetra(*A, partition),
                                 {Details::globalIdsOf(*map), map->getMinAllGlobalIndex()},
                                 std::numeric_limits<Scalar>::epsilon()};
    };
    const auto viewOnDevice = [A = A, partition = partition](const Details::KernelSettings& kernels) {
      return Details::onDeviceFromTpetra(*A, partition, kernels);
    };
    return {
        {partition, viewMatrix, userVectors(), startingSet(), viewOnDevice},
        settings,
        settings.smoother.isBuiltIn()
            ? Details::SmootherFactory()
            : Details::ifpack2Smoother(settings.smoother, parameters.sublist(Details::smootherSublist), A)};
  }
};

}  // namespace Loxos
