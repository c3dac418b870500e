#pragma once

#include <optional>
#include "benchmark/Trial.hpp"

namespace Loxos::Tools {

struct BenchmarkOptions {
  std::vector<std::string> problems;
  std::vector<int> ranks{1, 2};
  std::vector<std::string> peers{"hypre", "MueLu"};
  std::vector<std::string> assignments;
  std::optional<long long> size;  ///< these two override those of the groups
  std::optional<long long> size3d;
  int repeats = 3;
  std::vector<std::string> variants;  ///< other settings of Loxos, which are shown beside it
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
  std::vector<Entrant> entrants;  ///< Loxos first, then its variants, and then the peers

  const Entrant& loxos() const { return entrants.front(); }
  /// The fastest that converged, of all peers or of the one named. Null if there is none.
  const Entrant* bestPeer(const std::string& name = "") const;
};

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Entrant, trial, outcome)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Match, entrants)

/// Problems of one kind, with their usual peers and sizes.
struct ProblemGroup {
  std::string name;
  std::vector<std::string> problems;
  std::vector<std::string> peers;
  long long size;
  long long size3d;
};

const std::vector<ProblemGroup>& problemGroups();

/// 2 for a file.
int dimensionOf(const std::string& problem);

/// The outcome of the peer's fastest setting.
Entrant findBestSetting(Trial trial, const BenchmarkOptions& options);

/// Prints Markdown tables as it goes.
std::vector<Match> compareWithPeers(const BenchmarkOptions& options, std::ostream& out);

/// An SVG bar chart.
std::string drawChart(const std::vector<Match>& matches);

std::string fixedPoint(double value, int digits);

}  // namespace Loxos::Tools
