#pragma once

#include <iosfwd>
#include <string>
#include <vector>

namespace Loxos {

/// Communication, counted on each rank. A summary holds the largest count of any rank.
struct Traffic {
  long long messages = 0;    ///< sent point to point
  long long bytes = 0;       ///< in those messages
  long long reductions = 0;  ///< and other operations that all ranks wait for
};

struct LevelSummary {
  long long rows = 0;
  long long nonzeros = 0;
  int ranks = 0;         ///< that hold rows
  long long visits = 0;  ///< in one cycle
  /// The last rate of compatible relaxation measured, which is before the last stage if the stages ran
  /// out; 0 on the last level.
  double compatibleRelaxationRate = 0;
  Traffic setup;
  Traffic cycle;            ///< in one cycle with one right-hand side
  bool isOnDevice = false;  ///< the portable kernels run it
  /// "compatible relaxation", "classical" or "misfit", with "aggressive " before it where that applies. It is
  /// empty on the last level.
  std::string coarsening{};
};

/// What the last compute() built. It is the same on every rank.
struct Summary {
  std::vector<LevelSummary> levels;
  double gridComplexity = 0;
  double operatorComplexity = 0;
  bool lastLevelIsFactorized = false;
  bool isLinear = true;             ///< if not, the Krylov method must be flexible
  bool isSymmetric = true;          ///< known to be: CG is valid
  bool isNegativeDefinite = false;  ///< like the matrix; Belos CG must then be told not to check
  int bootstrapCycles = 0;
  bool reusedSetup = false;
  double measuredRate = -1;             ///< of one cycle, on the slowest error that the test has seen
  double cycleBytes = 0;                ///< the least memory traffic of one cycle, over all ranks
  long long nullVectors = 0;            ///< found and projected out; b must be orthogonal to them
  int predictedIterations = -1;         ///< of the Krylov method to 1e-8
  double factorEntries = 0;             ///< those of the sparse factor, if the strategy is "direct"
  std::string advice{};                 ///< empty unless the test shows poor convergence
  bool isMatrixSymmetric = true;        ///< if not, the Krylov method must be of the kind of GMRES
  bool isEnriched = false;              ///< the levels come from a rich setup
  std::string strategy{};               ///< the one that was taken: "plain", "rich" or "direct"
  bool isPredictionLowerBound = false;  ///< the test ended before it had seen the slowest errors
  std::string notes{};                  ///< which other strategies failed, or were ruled out by a parameter
  /// By how much the setup raised the resident memory at most, summed over the ranks. It leaves out memory
  /// that the program had freed and the allocator had kept.
  double peakBytes = 0;
  std::string factorPrecision{};  ///< "single" or "double" if the strategy is "direct", and otherwise empty
  int factorAge = 0;              ///< how often the matrix has changed since the factor was computed
};

/// Prints the table of levels.
std::ostream& operator<<(std::ostream& out, const Summary& summary);

}  // namespace Loxos
