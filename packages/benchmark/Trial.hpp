#pragma once

#include <nlohmann/json.hpp>
#include <string>
#include <vector>

namespace Loxos::Tools {

/// One measurement. It runs in processes of its own, so that it can be stopped and its memory read.
struct Trial {
  std::string problem;  ///< a name of the gallery or the sweep, or else a file
  long long size = 0;
  int ranks = 1;
  std::string solver = "Loxos";
  std::string setting = "default";
  std::vector<std::string> assignments{};  ///< for Loxos
  int columns = 1;
  int steps = 1;  ///< more than one: time steps with a turning anisotropy
  bool measuresKernels = false;
  double timeLimit = 0;  ///< for setup and solve; 0 for none
};

/// Summed over the steps.
struct Outcome {
  bool finished = false;   ///< within the time limit, and without an error
  bool converged = false;  ///< by the true residual
  long long rows = 0;
  int iterations = 0;
  double residual = 0;
  double setup = 0;
  double solve = 0;
  double complexity = 0;
  double peakBytes = 0;  ///< the matrix, and all that setup and solve add, over all ranks
  std::map<std::string, double> kernels{};
  std::string error{};  ///< what it printed, if it ended by itself without a result

  double total() const { return setup + solve; }
};

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Trial, problem, size, ranks, solver, setting, assignments, columns, steps,
                                   measuresKernels, timeLimit)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Outcome, finished, converged, rows, iterations, residual, setup, solve,
                                   complexity, peakBytes, kernels, error)

/// The settings in which Loxos runs under Belos's CG, and under its own solver manager for Belos.
constexpr const char* belosSetting = "Belos's CG";
constexpr const char* flexibleSetting = "flexible CG";
/// That in which it has the portable kernels.
constexpr const char* portableSetting = "portable kernels";
constexpr const char* trialFlag = "--trial";
constexpr const char* outcomeMark = "outcome: ";

/// Starts this program under MPI with `trialFlag`, and waits for it.
Outcome launch(const Trial& trial);

/// The runs' median by total time.
Outcome medianOf(std::vector<Outcome> outcomes);

/// What that program does. Returns its exit status.
int runTrial(const Trial& trial, char* programName);

}  // namespace Loxos::Tools
