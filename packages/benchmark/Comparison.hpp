#pragma once

#include "benchmark/Trial.hpp"

namespace Loxos::Tools {

struct BenchmarkOptions {
  std::vector<std::string> problems;
  std::vector<int> ranks{1, 2};
  std::vector<std::string> peers{"hypre", "MueLu"};
  std::vector<std::string> assignments;
  long long size = 1024;
  long long size3d = 80;
  int repeats = 3;
  double timeLimit = 60;
  bool screensAtFullSize = false;

  /// Of Loxos, at the suite's size.
  Trial trial(const std::string& problem, int numRanks) const;
  /// The median of `repeats` runs.
  Outcome measure(const Trial& trial) const;
};

struct Entrant {
  Trial trial;
  Outcome outcome;
};

/// Loxos and each peer at its best setting, on one problem and rank count.
struct Match {
  std::vector<Entrant> entrants;  ///< Loxos first

  const Entrant& loxos() const { return entrants.front(); }
  /// The fastest that converged, of all peers or of the one named. Null if there is none.
  const Entrant* bestPeer(const std::string& name = "") const;
};

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Entrant, trial, outcome)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Match, entrants)

const std::vector<std::string>& hardProblems();
const std::vector<std::string>& easyProblems();

/// The outcome of the peer's fastest setting.
Entrant findBestSetting(Trial trial, const BenchmarkOptions& options);

/// Prints Markdown tables as it goes.
std::vector<Match> compareWithPeers(const BenchmarkOptions& options, std::ostream& out);

/// An SVG bar chart.
std::string drawChart(const std::vector<Match>& matches);

std::string fixedPoint(double value, int digits);

}  // namespace Loxos::Tools
