#pragma once

#include <iostream>

#include "base/SuspendedTraps.hpp"
#include "solver/Statistics.hpp"
#include "trilinos/Columns.hpp"
#include "trilinos/PreconditionerState.hpp"
#include "trilinos/TeuchosTimers.hpp"

namespace Loxos {

template <class SC, class LO, class GO, class NT>
Preconditioner<SC, LO, GO, NT>::Preconditioner(const Teuchos::RCP<const row_matrix_type>& A)
    : state_(std::make_unique<State>()) {
  Details::timeStagesWithTeuchos();
  state_->A = A;
}

template <class SC, class LO, class GO, class NT>
Preconditioner<SC, LO, GO, NT>::~Preconditioner() = default;

template <class SC, class LO, class GO, class NT>
void Preconditioner<SC, LO, GO, NT>::setMatrix(const Teuchos::RCP<const row_matrix_type>& A) {
  if (A.get() != state_->A.get()) {
    state_->isInitialized = false;
    state_->solver.releaseMatrix();
  }
  if (A.is_null()) {
    state_->forgetMap();
  }
  state_->A = A;
}

template <class SC, class LO, class GO, class NT>
void Preconditioner<SC, LO, GO, NT>::setParameters(const Teuchos::ParameterList& parameters) {
  const Details::SuspendedTraps traps;
  state_->parameters = Details::completeParameters(parameters);
  state_->settings = Details::readSettings(Details::assignmentsIn(parameters));
}

template <class SC, class LO, class GO, class NT>
Teuchos::RCP<const Teuchos::ParameterList> Preconditioner<SC, LO, GO, NT>::getValidParameters() const {
  return Teuchos::rcp(new Teuchos::ParameterList(Details::completeParameters({})));
}

template <class SC, class LO, class GO, class NT>
Teuchos::RCP<const Teuchos::ParameterList> Preconditioner<SC, LO, GO, NT>::getCurrentParameters() const {
  return Teuchos::rcp(new Teuchos::ParameterList(state_->parameters));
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
    s.isInitialized = false;
    s.solver.releaseMatrix();
    s.adoptMap();
    s.isInitialized = true;
  });
}

template <class SC, class LO, class GO, class NT>
void Preconditioner<SC, LO, GO, NT>::compute() {
  const Details::SuspendedTraps traps;
  State& s = *state_;
  s.solver.releaseMatrix();
  s.isInitialized ? s.adoptMap() : initialize();
  const Details::Settings& settings = s.settings;
  s.computeTally.record([&] {
    const Details::Stage stage("compute");
    s.solver.setUp(s.setupContext(settings));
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
  const Details::SuspendedTraps traps;
  State& s = *state_;
  Details::Solver& solver = s.computed("apply()");
  if (X.getNumVectors() != Y.getNumVectors()) {
    throw Error(Details::concat("Loxos: X has ", X.getNumVectors(), " columns and Y has ", Y.getNumVectors(),
                                ". Give them the same number."));
  }
  if (mode != Teuchos::NO_TRANS && !hasTransposeApply()) {
    throw Error(Details::noTranspose);
  }
  if (X.getMap().get() != s.checkedMaps[0].get() || Y.getMap().get() != s.checkedMaps[1].get()) {
    s.requireOperand(X, "X");
    s.requireOperand(Y, "Y");
    s.checkedMaps = {X.getMap(), Y.getMap()};
  }
  s.applyTally.record([&] {
    const Details::Stage stage("apply");
    if (alpha != 0) {
      Details::withColumns(X, Y, solver.memory(),
                           [&](Details::Columns<const double> x, Details::Columns<double> y) {
                             solver.apply(alpha, x, beta, y, mode != Teuchos::NO_TRANS);
                           });
    } else if (beta == 0) {
      Y.putScalar(0);
    } else {
      Y.scale(beta);
    }
  });
}

template <class SC, class LO, class GO, class NT>
bool Preconditioner<SC, LO, GO, NT>::hasTransposeApply() const {
  return isComputed() && state_->solver.hasTranspose();
}

template <class SC, class LO, class GO, class NT>
SolveResult Preconditioner<SC, LO, GO, NT>::solve(const multivector_type& B, multivector_type& X,
                                                  const KrylovOptions& options) const {
  const Details::SuspendedTraps traps;
  Details::Solver& solver = state_->computed("solve()");
  if (B.getNumVectors() != X.getNumVectors()) {
    throw Error(Details::concat("Loxos: B has ", B.getNumVectors(), " columns and X has ", X.getNumVectors(),
                                ". Give them the same number."));
  }
  state_->requireOwnMap(B, "B");
  state_->requireOwnMap(X, "X");
  SolveResult result;
  Details::withColumns(B, X, solver.memory(),
                       [&](Details::Columns<const double> b, Details::Columns<double> x) {
                         result = solver.solve(b, x, options);
                       });
  return result;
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
  return state_->solver.isReady();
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
  return static_cast<int>(state_->computed("getNumLevels()").summary().levels.size());
}

template <class SC, class LO, class GO, class NT>
auto Preconditioner<SC, LO, GO, NT>::getLevelMatrix(int level) const -> Teuchos::RCP<crs_matrix_type> {
  const Details::SuspendedTraps traps;
  const Details::Matrix A = state_->inspect("getLevelMatrix()", level, 0).levelMatrix(level);
  const auto map = state_->mapOfLevel(level);
  return Details::toTpetra<crs_matrix_type>(A, map, map);
}

template <class SC, class LO, class GO, class NT>
auto Preconditioner<SC, LO, GO, NT>::getProlongator(int level) const -> Teuchos::RCP<crs_matrix_type> {
  const Details::SuspendedTraps traps;
  const Details::Matrix P = state_->inspect("getProlongator()", level, 1).interpolation(level);
  const auto map = state_->mapOfLevel(level);
  return Details::toTpetra<crs_matrix_type>(P, map, state_->mapOfLevel(level + 1));
}

template <class SC, class LO, class GO, class NT>
std::vector<GO> Preconditioner<SC, LO, GO, NT>::getCoarsePoints(int level) const {
  const Details::LevelOutline& outline = state_->inspect("getCoarsePoints()", level, 1).outlines()[level];
  const auto map = state_->mapOfLevel(level);
  std::vector<GO> ids;
  for (const int point : Details::toVector(outline.splitting->coarsePoints)) {
    ids.push_back(map->getGlobalElement(point));
  }
  return ids;
}

template <class SC, class LO, class GO, class NT>
auto Preconditioner<SC, LO, GO, NT>::getTestVectors() const -> Teuchos::RCP<multivector_type> {
  const Details::SuspendedTraps traps;
  const auto columns = state_->computed("getTestVectors()").inspection().testVectors();
  auto vectors = Teuchos::rcp(new multivector_type(state_->map, columns.size()));
  for (std::size_t c = 0; c < columns.size(); ++c) {
    Details::setColumn(*vectors, c, columns[c].data());
  }
  return vectors;
}

template <class SC, class LO, class GO, class NT>
std::vector<double> Preconditioner<SC, LO, GO, NT>::getEigenvalueEstimates() const {
  const Details::SuspendedTraps traps;
  return state_->computed("getEigenvalueEstimates()").inspection().eigenvalues();
}

template <class SC, class LO, class GO, class NT>
auto Preconditioner<SC, LO, GO, NT>::getSlowModes(int count, std::vector<double>* rates) const
    -> Teuchos::RCP<multivector_type> {
  const Details::SuspendedTraps traps;
  const auto modes = state_->computed("getSlowModes()").inspection().slowModes(count);
  auto vectors = Teuchos::rcp(new multivector_type(state_->map, modes.size()));
  std::vector<double> found;
  for (std::size_t c = 0; c < modes.size(); ++c) {
    Details::setColumn(*vectors, c, modes[c].error.data());
    found.push_back(modes[c].rate);
  }
  if (rates != nullptr) {
    *rates = found;
  }
  return vectors;
}

}  // namespace Loxos
