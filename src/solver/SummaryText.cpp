#include <algorithm>
#include <cmath>
#include <iomanip>
#include <sstream>

#include "solver/Statistics.hpp"

namespace Loxos::Details {

std::string tableOf(const Summary& summary) {
  std::ostringstream text;
  text << std::fixed << std::setprecision(2);
  text << "level        rows      nonzeros  per row  ranks  visits  CR rate  coarsening\n";
  int index = 0;
  for (const LevelSummary& level : summary.levels) {
    const double perRow =
        level.rows > 0 ? static_cast<double>(level.nonzeros) / static_cast<double>(level.rows) : 0;
    text << std::setw(5) << index++ << std::setw(12) << level.rows << std::setw(14) << level.nonzeros
         << std::setw(9) << perRow << std::setw(7) << level.ranks << std::setw(8) << level.visits
         << std::setw(9);
    if (&level != &summary.levels.back()) {
      text << level.compatibleRelaxationRate << "  " << level.coarsening << '\n';
    } else {
      text << (summary.factorEntries > 0 ? "MUMPS" : (summary.lastLevelIsFactorized ? "direct" : "smoothed"))
           << '\n';
    }
  }
  text << "grid complexity " << summary.gridComplexity << ", operator complexity "
       << summary.operatorComplexity << ", bootstrap cycles " << summary.bootstrapCycles;
  text << ", measured rate " << summary.measuredRate << "\nstrategy " << summary.strategy
       << ", predicted iterations " << (summary.isPredictionLowerBound ? "at least " : "")
       << summary.predictedIterations;
  text << ", peak memory " << std::llround(summary.peakBytes / 1e6) << " MB";
  if (!summary.isSymmetric && summary.isLinear) {
    text << (summary.isMatrixSymmetric ? "\nCG is valid only if the smoother is symmetric"
                                       : "\nthe matrix is not symmetric, so CG is not valid: use GMRES");
  } else if (!summary.isLinear) {
    text << "\nplain CG is not valid with this cycle: use flexible "
         << (summary.isMatrixSymmetric ? "CG" : "GMRES");
  }
  if (const auto onDevice = std::count_if(summary.levels.begin(), summary.levels.end(),
                                          [](const LevelSummary& level) { return level.isOnDevice; })) {
    text << "\nthe portable kernels run the levels up to " << onDevice - 1
         << ", and smooth them with the polynomial";
  }
  if (summary.isEnriched) {
    text << "\nthe levels come from a rich bootstrap setup";
  }
  if (summary.factorEntries > 0) {
    text << "\nlevel 0 is factorised in " << summary.factorPrecision << " precision, with "
         << summary.factorEntries / static_cast<double>(summary.levels.front().nonzeros)
         << " times the matrix's entries";
  }
  if (summary.factorAge > 0) {
    text << "\nthe factor is that of an earlier matrix, and serves as a preconditioner";
  }
  if (const std::string& remarks = summary.advice.empty() ? summary.notes : summary.advice;
      !remarks.empty()) {
    text << '\n' << remarks;
  }
  if (summary.nullVectors > 0) {
    text << "\nthe matrix is singular, with " << summary.nullVectors << " known null vector"
         << (summary.nullVectors > 1 ? "s" : "");
  }
  return text.str() + '\n';
}

}  // namespace Loxos::Details
