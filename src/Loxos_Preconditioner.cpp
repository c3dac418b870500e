#include "Loxos_Preconditioner.hpp"

#include <TpetraCore_ETIHelperMacros.h>

#include <iostream>

#include "kernels/Entrywise.hpp"
#include "setup/TestVectors.hpp"
#include "support/Stage.hpp"
#include "tpetra/ApplyToTpetra.hpp"
#include "tpetra/PreconditionerState.hpp"

namespace Loxos {

template <class SC, class LO, class GO, class NT>
Preconditioner<SC, LO, GO, NT>::Preconditioner(const Teuchos::RCP<const row_matrix_type>& A)
    : state_(std::make_unique<State>()) {
  state_->A = A;
}

template <class SC, class LO, class GO, class NT>
Preconditioner<SC, LO, GO, NT>::~Preconditioner() = default;

template <class SC, class LO, class GO, class NT>
void Preconditioner<SC, LO, GO, NT>::setMatrix(const Teuchos::RCP<const row_matrix_type>& A) {
  if (A.get() != state_->A.get()) {
    state_->isInitialized = state_->isComputed = false;
  }
  state_->A = A;
}

template <class SC, class LO, class GO, class NT>
void Preconditioner<SC, LO, GO, NT>::setParameters(const Teuchos::ParameterList& parameters) {
  state_->parameters = Details::completeParameters(parameters);
}

template <class SC, class LO, class GO, class NT>
Teuchos::RCP<const Teuchos::ParameterList> Preconditioner<SC, LO, GO, NT>::getValidParameters() const {
  return Teuchos::rcp(new Teuchos::ParameterList(Details::completeParameters({})));
}

template <class SC, class LO, class GO, class NT>
void Preconditioner<SC, LO, GO, NT>::setNearNullSpace(const Teuchos::RCP<const multivector_type>& vectors) {
  state_->nearNullSpace = vectors;
}

template <class SC, class LO, class GO, class NT>
void Preconditioner<SC, LO, GO, NT>::setInitialCoarsePoints(const std::vector<GO>& rows) {
  state_->initialCoarsePoints = rows;
}

template <class SC, class LO, class GO, class NT>
void Preconditioner<SC, LO, GO, NT>::initialize() {
  State& s = *state_;
  s.initializeTally.record([&] {
    const Details::Stage stage("initialize");
    s.isInitialized = s.isComputed = false;
    s.adoptMap();
    s.isInitialized = true;
  });
}

template <class SC, class LO, class GO, class NT>
void Preconditioner<SC, LO, GO, NT>::compute() {
  State& s = *state_;
  s.isComputed = false;
  s.isInitialized ? s.adoptMap() : initialize();
  const Details::Settings settings = Details::readSettings(s.parameters);
  s.computeTally.record([&] {
    const Details::Stage stage("compute");
    if (settings.reuse.kept == Details::Reuse::None) {
      s.hierarchy.reset();
    }
    Details::SmootherFactory smoothers = s.smootherFactory(settings.smoother);
    const auto copyMatrix = [A = s.A, partition = s.partition] { return Details::fromTpetra(*A, partition); };
    Details::Problem problem{copyMatrix, Details::globalIdsOf(*s.map), s.userVectors(), s.startingSet()};
    s.hierarchy = std::make_unique<Details::Hierarchy>(s.partition.comm(), std::move(problem), settings,
                                                       std::move(smoothers), s.hierarchy.get());
    s.isComputed = true;
  });
  if (settings.verbosity != Details::Verbosity::None) {
    const auto out = Teuchos::fancyOStream(Teuchos::rcpFromRef(std::cout));
    describe(*out,
             settings.verbosity == Details::Verbosity::High ? Teuchos::VERB_HIGH : Teuchos::VERB_MEDIUM);
  }
}

template <class SC, class LO, class GO, class NT>
void Preconditioner<SC, LO, GO, NT>::apply(const multivector_type& X, multivector_type& Y,
                                           Teuchos::ETransp mode, SC alpha, SC beta) const {
  State& s = *state_;
  Details::Hierarchy& hierarchy = s.computed("apply()");
  if (X.getNumVectors() != Y.getNumVectors()) {
    throw Error(Details::concat("Loxos: X has ", X.getNumVectors(), " columns and Y has ", Y.getNumVectors(),
                                ". Give them the same number."));
  }
  if (mode != Teuchos::NO_TRANS && !hasTransposeApply()) {
    throw Error(
        "Loxos: this preconditioner is not known to be symmetric, so its transpose cannot be applied. Use a "
        "linear cycle and a built-in smoother, and eliminate Dirichlet columns along with their rows.");
  }
  if (X.getMap().get() != s.checkedMaps[0].get() || Y.getMap().get() != s.checkedMaps[1].get()) {
    s.requireOperand(X, "X");
    s.requireOperand(Y, "Y");
    s.checkedMaps = {X.getMap(), Y.getMap()};
  }
  s.applyTally.record([&] {
    const Details::Stage stage("apply");
    if (alpha != 0) {
      Details::applyToTpetra(hierarchy, X, Y, alpha, beta);
    } else if (beta == 0) {
      Y.putScalar(0);
    } else {
      Y.scale(beta);
    }
  });
}

template <class SC, class LO, class GO, class NT>
bool Preconditioner<SC, LO, GO, NT>::hasTransposeApply() const {
  return state_->isComputed && getSummary().isSymmetric;
}

template <class SC, class LO, class GO, class NT>
auto Preconditioner<SC, LO, GO, NT>::getMatrix() const -> Teuchos::RCP<const row_matrix_type> {
  return state_->A;
}

template <class SC, class LO, class GO, class NT>
auto Preconditioner<SC, LO, GO, NT>::getDomainMap() const -> Teuchos::RCP<const map_type> {
  return state_->matrix().getRangeMap();
}

template <class SC, class LO, class GO, class NT>
auto Preconditioner<SC, LO, GO, NT>::getRangeMap() const -> Teuchos::RCP<const map_type> {
  return state_->matrix().getDomainMap();
}

template <class SC, class LO, class GO, class NT>
bool Preconditioner<SC, LO, GO, NT>::isInitialized() const {
  return state_->isInitialized;
}

template <class SC, class LO, class GO, class NT>
bool Preconditioner<SC, LO, GO, NT>::isComputed() const {
  return state_->isComputed;
}

template <class SC, class LO, class GO, class NT>
int Preconditioner<SC, LO, GO, NT>::getNumInitialize() const {
  return state_->initializeTally.count;
}

template <class SC, class LO, class GO, class NT>
int Preconditioner<SC, LO, GO, NT>::getNumCompute() const {
  return state_->computeTally.count;
}

template <class SC, class LO, class GO, class NT>
int Preconditioner<SC, LO, GO, NT>::getNumApply() const {
  return state_->applyTally.count;
}

template <class SC, class LO, class GO, class NT>
double Preconditioner<SC, LO, GO, NT>::getInitializeTime() const {
  return state_->initializeTally.seconds;
}

template <class SC, class LO, class GO, class NT>
double Preconditioner<SC, LO, GO, NT>::getComputeTime() const {
  return state_->computeTally.seconds;
}

template <class SC, class LO, class GO, class NT>
double Preconditioner<SC, LO, GO, NT>::getApplyTime() const {
  return state_->applyTally.seconds;
}

template <class SC, class LO, class GO, class NT>
std::string Preconditioner<SC, LO, GO, NT>::description() const {
  const Teuchos::ParameterList& list = state_->parameters;
  return Details::concat("\"Loxos::Preconditioner\": {Initialized: ", isInitialized() ? "true" : "false",
                         ", Computed: ", isComputed() ? "true" : "false",
                         ", Cycle: ", list.get<std::string>("cycle type"),
                         ", Smoother: ", list.get<std::string>("smoother: type"),
                         isComputed() ? Details::concat(", Levels: ", getNumLevels()) : "", "}");
}

template <class SC, class LO, class GO, class NT>
void Preconditioner<SC, LO, GO, NT>::describe(Teuchos::FancyOStream& out,
                                              Teuchos::EVerbosityLevel verbosity) const {
  if (verbosity == Teuchos::VERB_NONE || (!state_->A.is_null() && state_->A->getComm()->getRank() != 0)) {
    return;
  }
  out << description() << '\n';
  if (verbosity >= Teuchos::VERB_HIGH) {
    state_->parameters.print(out, Teuchos::ParameterList::PrintOptions().indent(2).showFlags(false));
  }
  if (verbosity != Teuchos::VERB_LOW && isComputed()) {
    out << getSummary();
  }
  out << std::flush;
}

template <class SC, class LO, class GO, class NT>
const Summary& Preconditioner<SC, LO, GO, NT>::getSummary() const {
  return state_->computed("getSummary()").summary();
}

template <class SC, class LO, class GO, class NT>
int Preconditioner<SC, LO, GO, NT>::getNumLevels() const {
  return static_cast<int>(state_->computed("getNumLevels()").levels().size());
}

template <class SC, class LO, class GO, class NT>
auto Preconditioner<SC, LO, GO, NT>::getLevelMatrix(int level) const -> Teuchos::RCP<crs_matrix_type> {
  state_->level("getLevelMatrix()", level, 0);
  const Details::Level& stored = state_->hierarchy->completeLevels()[level];
  const auto map = state_->mapOfLevel(level);
  const auto unscaled = Details::reciprocal(stored.scale);
  return Details::toTpetra<crs_matrix_type>(stored.A, map, map,
                                            Details::times(state_->hierarchy->sign(), unscaled), unscaled);
}

template <class SC, class LO, class GO, class NT>
auto Preconditioner<SC, LO, GO, NT>::getProlongator(int level) const -> Teuchos::RCP<crs_matrix_type> {
  const Details::Level& fine = state_->level("getProlongator()", level, 1);
  const Details::Level& coarse = state_->hierarchy->levels()[level + 1];
  return Details::toTpetra<crs_matrix_type>(state_->hierarchy->prolongator(level), state_->mapOfLevel(level),
                                            state_->mapOfLevel(level + 1), fine.scale,
                                            Details::reciprocal(coarse.scale));
}

template <class SC, class LO, class GO, class NT>
std::vector<GO> Preconditioner<SC, LO, GO, NT>::getCoarsePoints(int level) const {
  const Details::Level& stored = state_->level("getCoarsePoints()", level, 1);
  const auto map = state_->mapOfLevel(level);
  std::vector<GO> ids;
  for (const int point : Details::toVector(stored.splitting.coarsePoints)) {
    ids.push_back(map->getGlobalElement(point));
  }
  return ids;
}

template <class SC, class LO, class GO, class NT>
auto Preconditioner<SC, LO, GO, NT>::getTestVectors() const -> Teuchos::RCP<multivector_type> {
  const Details::Level finest = state_->computed("getTestVectors()").levelWithVectors();
  auto vectors =
      Teuchos::rcp(new multivector_type(state_->map, finest.vectors.count + finest.eigen.vectors.count));
  const auto inverseScale = Details::reciprocal(state_->hierarchy->vectorScale());
  std::size_t column = 0;
  for (const Details::VectorBlock& block : {finest.vectors, finest.eigen.vectors}) {
    for (int k = 0; k < block.count; ++k) {
      Details::setColumn(*vectors, column++,
                         Details::quotient(Details::vectorOf(block, k, finest.numRows()), inverseScale));
    }
  }
  return vectors;
}

template <class SC, class LO, class GO, class NT>
std::vector<double> Preconditioner<SC, LO, GO, NT>::getEigenvalueEstimates() const {
  std::vector<double> values = state_->computed("getEigenvalueEstimates()").eigenpairs().values;
  std::sort(values.begin(), values.end());
  return values;
}

TPETRA_ETI_MANGLING_TYPEDEFS()

#ifdef HAVE_TPETRA_INST_DOUBLE
#define LOXOS_INSTANTIATE_DOUBLE(LO, GO, NT) template class Preconditioner<double, LO, GO, NT>;
TPETRA_INSTANTIATE_LGN(LOXOS_INSTANTIATE_DOUBLE)
#endif

#ifdef HAVE_TPETRA_INST_FLOAT
#define LOXOS_INSTANTIATE_FLOAT(LO, GO, NT) template class Preconditioner<float, LO, GO, NT>;
TPETRA_INSTANTIATE_LGN(LOXOS_INSTANTIATE_FLOAT)
#endif

}  // namespace Loxos
