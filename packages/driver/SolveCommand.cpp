#include <Teuchos_TimeMonitor.hpp>
#include <filesystem>
#include <iomanip>

#include "driver/Commands.hpp"
#include "driver/GraphPartition.hpp"
#include "driver/Inputs.hpp"
#include "driver/Report.hpp"
#include "driver/Stopwatch.hpp"
#include "io/Assembly.hpp"
#include "io/MatrixMarket.hpp"
#include "support/Communicator.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

std::unique_ptr<OutputFile> outputIfAsked(const std::string& path, const TeuchosComm& comm) {
  return path.empty() ? nullptr : std::make_unique<OutputFile>(path, rawCommunicator(*comm));
}

std::string hierarchyPath(const std::string& folder, const char* kind, int level) {
  return concat(folder, '/', kind, level, ".mtx");
}

void prepareHierarchyFolder(const std::string& folder, const TeuchosComm& comm) {
  if (comm->getRank() == 0) {
    std::error_code reportedBelow;
    std::filesystem::create_directories(folder, reportedBelow);
  }
  outputIfAsked(hierarchyPath(folder, "A", 0), comm);
}

void writeHierarchy(const DefaultPreconditioner& M, const std::string& folder, const TeuchosComm& comm) {
  for (int level = 0; level < M.getNumLevels(); ++level) {
    const auto A = M.getLevelMatrix(level);
    writeMatrix(*outputIfAsked(hierarchyPath(folder, "A", level), comm), *A);
    if (level + 1 == M.getNumLevels()) {
      break;
    }
    writeMatrix(*outputIfAsked(hierarchyPath(folder, "P", level), comm), *M.getProlongator(level));
    const auto file = outputIfAsked(hierarchyPath(folder, "C", level), comm);
    file->writeOnce(concat("%%MatrixMarket matrix array integer general\n",
                           M.getSummary().levels[level + 1].rows, " 1\n"));
    std::string rows;
    for (const GlobalOrdinal id : M.getCoarsePoints(level)) {
      rows += std::to_string(id - A->getRowMap()->getIndexBase() + 1) + '\n';
    }
    file->writeInTurn(rows);
    file->commit();
  }
}

/// Takes an entry out of Belos's list, unless the command line overrides it.
template <class T>
void takeSetting(Teuchos::ParameterList& belos, const char* name, const std::optional<T>& given, T& setting) {
  if (belos.isType<T>(name)) {
    setting = belos.get<T>(name);
  } else if (belos.isParameter(name)) {
    throw Error(
        concat("Loxos: Belos's \"", name, "\" must be ", std::is_integral_v<T> ? "an int." : "a double."));
  }
  belos.remove(name, false);
  setting = given.value_or(setting);
}

KrylovPlan planOf(const SolveOptions& options, const Teuchos::ParameterList& belos) {
  KrylovPlan plan;
  plan.belos = belos;
  takeSetting(plan.belos, "Convergence Tolerance", options.tolerance, plan.tolerance);
  takeSetting(plan.belos, "Maximum Iterations", options.maxIterations, plan.maxIterations);
  if (!(plan.tolerance > 0 && plan.tolerance < 1)) {
    throw Error(concat("Loxos: the tolerance is ", plan.tolerance, ", but must lie between 0 and 1."));
  }
  if (plan.maxIterations < 1) {
    throw Error(concat("Loxos: the most iterations is ", plan.maxIterations, ", but must be at least 1."));
  }
  return plan;
}

void printOutcome(const SolveRecord& record, std::ostream& out) {
  const SolveResult& result = record.result;
  std::ostringstream text;
  text << "\niteration  relative residual\n" << std::scientific << std::setprecision(2);
  for (std::size_t k = 0; k < result.history.size(); ++k) {
    if (k <= 50 || k % 10 == 0 || k + 1 == result.history.size()) {
      text << std::setw(9) << k << std::setw(19) << result.history[k] << '\n';
    }
  }
  text << '\n'
       << nameOf(record.plan.method) << (result.converged ? " converged" : " did not converge") << " in "
       << result.iterations << " iterations: true relative residual " << result.relativeResidual
       << ", diagonally scaled " << result.scaledResidual << ", estimated error " << result.estimatedError
       << (result.limitedByRounding
               ? "\nlimited by rounding: no solution in double precision has a much smaller residual\n"
               : "\n")
       << std::fixed << std::setprecision(3) << "setup " << record.setupSeconds << " s, solve "
       << record.solveSeconds << " s\n";
  out << text.str() << std::flush;
}

}  // namespace

ExitStatus runCommand(const SolveOptions& options, const TeuchosComm& comm, std::ostream& out) {
  const ParameterLists parameters = loadParameters(options.parameters, comm);
  SolveRecord record{
      nameOf(options.matrix), comm->getSize(), planOf(options, parameters.belos), {}, 0, 0, {}};
  const auto solutionFile = outputIfAsked(options.solution, comm);
  const auto reportFile = outputIfAsked(options.report, comm);
  const auto modesFile = outputIfAsked(options.slowModes, comm);
  if (!options.hierarchy.empty()) {
    prepareHierarchyFolder(options.hierarchy, comm);
  }

  auto A = loadMatrix(options.matrix, comm);
  const auto inFileOrder = A->getDomainMap();
  if (!options.matrix.file.empty() && !options.keepsRowOrder) {
    A = partitionedAsGraph(A, completeParameters(parameters.loxos).get<int>("number of equations"));
  }
  const auto map = A->getDomainMap();
  const auto vectorsIn = [&](const std::string& path) {
    return movedTo(map, path.empty() ? Teuchos::null : readVectors(path, inFileOrder));
  };
  auto b = vectorsIn(options.rightHandSide);
  const auto guess = vectorsIn(options.initialGuess);
  if (const std::size_t columns = b.is_null() ? 1 : b->getNumVectors();
      !guess.is_null() && guess->getNumVectors() != columns) {
    throw Error(concat("Loxos: the initial guess has ", guess->getNumVectors(),
                       " columns, but the right-hand side has ", columns, '.'));
  }
  record.plan.initialGuess = guess;
  const auto M = Teuchos::rcp(new DefaultPreconditioner(A));
  M->setParameters(parameters.loxos);
  M->setNearNullSpace(vectorsIn(options.nearNullSpace));
  out << printable(record.matrix) << ": " << A->getGlobalNumRows() << " rows, " << A->getGlobalNumEntries()
      << " entries, " << record.ranks << (record.ranks == 1 ? " rank\n" : " ranks\n")
      << (map == inFileOrder ? "" : "Scotch has partitioned the rows as a graph.\n") << std::endl;

  record.setupSeconds = secondsFor(comm, [&] { M->compute(); });
  record.summary = M->getSummary();
  out << record.summary << std::flush;
  if (!options.hierarchy.empty()) {
    writeHierarchy(*M, options.hierarchy, comm);
  }

  if (b.is_null()) {
    b = options.randomRightHandSide ? randomVectors(map, 1, 0) : consistentRightHandSide(*A);
  }
  // The report names flexible CG for several columns, unless Belos's CG is set up.
  const bool prefersFlexible = b->getNumVectors() > 1 && record.plan.belos.numParams() == 0;
  record.plan.method = chooseKrylovMethod(options.krylov, record.summary, prefersFlexible);
  MultiVector x(map, b->getNumVectors());
  record.solveSeconds = secondsFor(comm, [&] { record.result = solveAndJudge(A, M, *b, x, record.plan); });
  printOutcome(record, out);
  if (!record.result.converged) {
    out << record.result.failure << std::endl;
  }

  if (solutionFile) {
    writeVectors(*solutionFile, *movedTo(inFileOrder, Teuchos::rcpFromRef(x)));
  }
  if (reportFile) {
    reportFile->commit(reportAsJson(record));
  }
  if (modesFile) {
    std::vector<double> rates;
    writeVectors(*modesFile, *movedTo(inFileOrder, M->getSlowModes(options.numSlowModes, &rates)));
    out << "one cycle reduces the slow modes by the factors";
    for (const double rate : rates) {
      out << concat(' ', std::setprecision(3), rate);
    }
    out << std::endl;
  }
  if (options.timers) {
    Teuchos::TimeMonitor::summarize(comm.ptr(), out, false, true, false, Teuchos::Union, "Loxos");
  }
  return record.result.converged ? success : missedGoal;
}

}  // namespace Loxos::Tools
