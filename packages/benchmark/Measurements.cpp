#include <malloc.h>
#include <unistd.h>

#include <Teuchos_TimeMonitor.hpp>
#include <TpetraExt_TripleMatrixMultiply.hpp>
#include <Tpetra_Core.hpp>
#include <csignal>
#include <fstream>
#include <iostream>

#include "benchmark/Contestant.hpp"
#include "benchmark/Sweep.hpp"
#include "benchmark/Trial.hpp"
#include "driver/Inputs.hpp"
#include "driver/Stopwatch.hpp"
#include "gallery/ElasticityProblems.hpp"
#include "gallery/Gallery.hpp"
#include "gallery/PlasmaProblems.hpp"
#include "gallery/TorusProblems.hpp"
#include "io/Assembly.hpp"
#include "support/Communicator.hpp"

namespace Loxos::Tools {
namespace {

double processBytes(const std::string& field) {
  std::ifstream status("/proc/self/status");
  double kilobytes = 0;
  for (std::string word; status >> word && !(word == field && status >> kilobytes);) {
  }
  return 1024 * kilobytes;
}

/// Returns the resident size, and makes it the peak so far.
double restartPeakMemory() {
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << 5;
  return processBytes("VmRSS:");
}

/// On the torus a hot spot grows, and in the other plasma problems the conduction along the field doubles.
/// Elsewhere it is implicit Euler with a step of h^2 times 10^4, while the direction turns by 15 degrees.
Teuchos::RCP<CrsMatrix> timeStepMatrix(const Trial& trial, int step, const TeuchosComm& comm) {
  const auto isAmong = [&](const std::vector<std::string>& names) {
    return std::find(names.begin(), names.end(), trial.problem) != names.end();
  };
  const double elapsed = static_cast<double>(step) / trial.steps;
  GalleryChoice choice{trial.problem, trial.size};
  if (takesHotSpot(trial.problem)) {
    choice.hotSpot = 0.1 + 0.4 * elapsed;
    return galleryMatrix(choice, comm);
  }
  if (isAmong(torusNames()) || isAmong(plasmaNames())) {
    choice.epsilon = 2e-6 / (1 + elapsed);
    return galleryMatrix(choice, comm);
  }
  const double angle = M_PI / 8 + M_PI / 12 * elapsed;
  const GalleryProblem problem = galleryProblem({trial.problem, trial.size, angle});
  const auto map = Teuchos::rcp(new const Map(problem.numRows, 0, comm));
  return assembleMatrix(map, map, [&](long long id, RowEntries& row) {
    problem.fillRow(id, row);
    row.emplace_back(id, 1e-4);
  });
}

Teuchos::RCP<CrsMatrix> matrixFor(const Trial& trial, const TeuchosComm& comm) {
  const auto model = galleryChoiceFor(trial.problem, trial.size);
  return loadMatrix(model ? MatrixOptions{"", *model} : MatrixOptions{trial.problem, {}}, comm);
}

/// Uniform in [-1, 1], less their mean if the constant is a null vector: there would be no solution
/// otherwise.
Teuchos::RCP<MultiVector> rightHandSides(const CrsMatrix& A, int count, int seed) {
  auto b = randomVectors(A.getRangeMap(), count, seed);
  MultiVector ones(A.getDomainMap(), 1);
  MultiVector rowSums(A.getRangeMap(), 1);
  ones.putScalar(1);
  A.apply(ones, rowSums);
  if (normsOf(rowSums)[0] < 1e-13 * A.getFrobeniusNorm()) {
    for (int c = 0; c < count; ++c) {
      b->getVectorNonConst(c)->update(-b->getVector(c)->meanValue(), ones, 1);
    }
  }
  return b;
}

Hints hintsFor(const Trial& trial, const CrsMatrix& A) {
  const auto x = randomVectors(A.getDomainMap(), 1, 1);
  MultiVector product(A.getRangeMap(), 1);
  A.apply(*x, product);
  const double size = normsOf(product)[0];
  A.apply(*x, product, Teuchos::TRANS, -1, 1);
  Hints hints{normsOf(product)[0] <= 1e-13 * size};
  if (const auto names = elasticityNames(); std::count(names.begin(), names.end(), trial.problem) > 0) {
    hints.numEquations = galleryProblem({trial.problem}).numEquations;
    hints.rigidBodyModes = rigidBodyModes({trial.problem, trial.size}, A.getDomainMap());
  }
  return hints;
}

Teuchos::ParameterList parametersFor(const Trial& trial, const TeuchosComm& comm) {
  Teuchos::ParameterList parameters = loadParameters({"", "", trial.assignments}, comm).loxos;
  return trial.setting == portableSetting ? parameters.set("kernels", "portable") : parameters;
}

std::unique_ptr<Contestant> contestantFor(const Trial& trial, const TeuchosComm& comm) {
  if (trial.solver == "Loxos") {
    const std::map<std::string, std::optional<KrylovMethod>> underBelos{
        {belosSetting, KrylovMethod::CG}, {flexibleSetting, KrylovMethod::FlexibleCG}};
    return makeLoxos(parametersFor(trial, comm),
                     underBelos.count(trial.setting) > 0 ? underBelos.at(trial.setting) : std::nullopt);
  }
  const std::map<std::string, decltype(&makeHypre)> peers{
      {"hypre", makeHypre}, {"hypre-default", makeHypre},      {"MueLu", makeMueLu},
      {"MUMPS", makeMumps}, {"MUMPS-single", makeSingleMumps}, {"CHOLMOD", makeCholmod}};
  return peers.at(trial.solver)(trial.setting);
}

/// The relative residual that rounding x leaves, which is about what a direct solver reaches.
double roundingResidual(const CrsMatrix& A, const MultiVector& x, const MultiVector& b) {
  MultiVector terms(x.getMap(), x.getNumVectors());
  terms.elementWiseMultiply(std::numeric_limits<double>::epsilon(), *diagonalOf(A), x, 0);
  return normsOf(terms)[0] / normsOf(b)[0];
}

Outcome measureSolves(const Trial& trial, const TeuchosComm& comm) {
  const auto contestant = contestantFor(trial, comm);
  double reachable = 1.5 * benchmarkTolerance;  // hypre stops on its recursive residual
  Outcome outcome;
  for (int step = 0; step < trial.steps; ++step) {
    const auto A = trial.steps > 1 ? timeStepMatrix(trial, step, comm) : matrixFor(trial, comm);
    const auto b = rightHandSides(*A, trial.columns, step);
    contestant->tell(hintsFor(trial, *A));
    contestant->load(A, b);
    const double resident = restartPeakMemory();
    alarm(static_cast<unsigned>(std::ceil(trial.timeLimit)));
    outcome.setup += secondsFor(comm, [&] { contestant->setUp(); });
    outcome.solve += secondsFor(comm, [&] { outcome.iterations += contestant->solve(); });
    alarm(0);
    outcome.rows = static_cast<long long>(A->getGlobalNumRows());
    const double matrixBytes =
        12.0 * static_cast<double>(A->getGlobalNumEntries()) + 8.0 * static_cast<double>(outcome.rows);
    outcome.peakBytes =
        matrixBytes + Communicator(networkOf(rawCommunicator(*comm))).sum(processBytes("VmHWM:") - resident);
    // The cap keeps an x that has blown up from excusing its own residual.
    reachable = std::max(reachable, std::min(10 * roundingResidual(*A, contestant->solution(), *b), 1e-4));
    for (const double residual : relativeResiduals(*A, contestant->solution(), *b)) {
      outcome.residual = std::max(outcome.residual, std::isfinite(residual) ? residual : 1e300);
    }
  }
  outcome.finished = true;
  outcome.converged = outcome.residual <= reachable;
  outcome.complexity = contestant->operatorComplexity();
  return outcome;
}

template <class Work>
double bestSeconds(const TeuchosComm& comm, const Work& work) {
  double best = INFINITY;
  for (int repeat = 0; repeat < 7; ++repeat) {
    best = std::min(best, secondsFor(comm, work));
  }
  return best;
}

/// McCalpin's STREAM triad, counted his way: 24 bytes an element.
double triadBandwidth(const TeuchosComm& comm) {
  constexpr std::size_t size = 20'000'000;
  std::vector<double> a(size, 0.0);
  const std::vector<double> b(size, 1.0);
  const std::vector<double> c(size, 2.0);
  const double seconds = bestSeconds(comm, [&] {
#pragma omp simd
    for (std::size_t i = 0; i < size; ++i) {
      a[i] = b[i] + 3 * c[i];
    }
  });
  return a[size / 2] == 7 ? 24.0 * size * comm->getSize() / seconds : NAN;
}

Outcome measureKernels(const Trial& trial, const TeuchosComm& comm) {
  const auto A = matrixFor(trial, comm);
  const auto x = randomVectors(A->getDomainMap(), 1, 0);
  MultiVector y(A->getRangeMap(), 1);
  const auto bandwidthOf = [&](const DefaultPreconditioner& M) {
    return M.getSummary().cycleBytes / bestSeconds(comm, [&] { M.apply(*x, y); });
  };
  Outcome outcome;
  outcome.finished = true;
  outcome.kernels["triad"] = triadBandwidth(comm);
  outcome.kernels["smoother"] =
      bandwidthOf(*createPreconditioner(A, Teuchos::ParameterList().set("max levels", 1)));
  const auto M = createPreconditioner(A);
  outcome.kernels["cycle"] = bandwidthOf(*M);
  const auto block = randomVectors(A->getDomainMap(), 8, 0);
  MultiVector result(A->getRangeMap(), 8);
  outcome.kernels["eightColumns"] =
      bestSeconds(comm, [&] { M->apply(*block, result); }) / bestSeconds(comm, [&] { M->apply(*x, y); });

  const auto twoLevels = createPreconditioner(A, Teuchos::ParameterList().set("max levels", 2));
  const auto P = twoLevels->getProlongator(0);
  const auto timer = Teuchos::TimeMonitor::lookupCounter("Loxos: Galerkin product");
  timer->reset();
  twoLevels->compute();
  outcome.kernels["galerkin"] = timer->totalElapsedTime();
  CrsMatrix product(P->getDomainMap(), 0);
  outcome.kernels["tpetraGalerkin"] = secondsFor(
      comm, [&] { Tpetra::TripleMatrixMultiply::MultiplyRAP(*P, true, *A, false, *P, false, product); });
  return outcome;
}

/// On rank 0, through the hooks that Kokkos has for profilers.
Outcome countDeviceWork(const Trial& trial, const TeuchosComm& comm) {
  namespace Hooks = Kokkos::Tools::Experimental;
  using Kokkos::Tools::SpaceHandle;
  static Outcome outcome;
  const auto A = matrixFor(trial, comm);
  const auto x = randomVectors(A->getDomainMap(), 1, 0);
  const auto M = createPreconditioner(A, parametersFor(trial, comm));
  M->apply(*x, *x);
  Hooks::set_begin_parallel_for_callback([](const char* label, std::uint32_t, std::uint64_t*) {
    outcome.kernels["launches"] += std::string(label).rfind("Loxos::Device::", 0) == 0 ? 1 : 0;
  });
  Hooks::set_begin_deep_copy_callback(
      [](SpaceHandle, const char*, const void*, SpaceHandle, const char*, const void*, std::uint64_t bytes) {
        outcome.kernels["copies"] += 1;
        outcome.kernels["copiedBytes"] += static_cast<double>(bytes);
      });
  M->apply(*x, *x);
  Hooks::set_begin_parallel_for_callback(nullptr);
  Hooks::set_begin_deep_copy_callback(nullptr);
  outcome.kernels["readBytes"] = M->getSummary().cycleBytes / comm->getSize();
  for (const LevelSummary& level : M->getSummary().levels) {
    outcome.kernels["hostEntries"] +=
        level.isOnDevice ? 0 : static_cast<double>(level.visits * level.nonzeros) / level.ranks;
  }
  outcome.finished = true;
  return outcome;
}

const std::string& unfinishedLine() {
  static const std::string line = outcomeMark + nlohmann::json(Outcome()).dump() + '\n';
  return line;
}

}  // namespace

int runTrial(const Trial& trial, char* programName) {
  int count = 1;
  std::array<char*, 2> name{programName, nullptr};
  char** arguments = name.data();
  const Tpetra::ScopeGuard session(&count, &arguments);
  const TeuchosComm comm = Tpetra::getDefaultComm();
  unfinishedLine();
  static_cast<void>(std::signal(SIGALRM, [](int) {
    _exit(write(STDOUT_FILENO, unfinishedLine().data(), unfinishedLine().size()) > 0 ? missedGoal
                                                                                     : internalFailure);
  }));
  const auto ofKernels = trial.setting == portableSetting ? countDeviceWork : measureKernels;
  const Outcome outcome = (trial.measuresKernels ? ofKernels : measureSolves)(trial, comm);
  if (comm->getRank() == 0) {
    std::cout << outcomeMark << nlohmann::json(outcome).dump() << std::endl;
  }
  return success;
}

}  // namespace Loxos::Tools
