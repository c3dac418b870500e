#include "benchmark/Comparison.hpp"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <iomanip>
#include <map>

#include "support/Text.hpp"

#include "benchmark/PeerSettings.hpp"
#include "benchmark/Sweep.hpp"
#include "gallery/Problems.hpp"
#include "gallery/TorusProblems.hpp"

namespace Loxos::Tools {
namespace {

bool contains(const std::vector<std::string>& names, const std::string& name) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

/// Its place among the groups, or their number for a problem in none.
std::size_t groupOf(const std::string& problem) {
  const std::vector<ProblemGroup>& groups = problemGroups();
  const auto choice = galleryChoiceFor(problem, 1);
  const auto holdsIt = [&](const ProblemGroup& group) {
    return choice && choice->angle ? group.name == "sweep" : contains(group.problems, problem);
  };
  return std::find_if(groups.begin(), groups.end(), holdsIt) - groups.begin();
}

bool isInSuite(const std::string& problem) {
  return groupOf(problem) < problemGroups().size();
}

/// Tries each setting, and stops it once it cannot win. If none converges, the one that got furthest wins.
Entrant fastestOf(const std::vector<std::string>& settings, Trial trial) {
  const double timeLimit = trial.timeLimit;
  const auto cost = [](const Outcome& o) {
    return std::make_tuple(!o.finished, !o.error.empty(), !o.converged, o.converged ? o.total() : o.residual);
  };
  std::vector<Entrant> tried;
  for (const std::string& setting : settings) {
    trial.setting = setting;
    const Outcome outcome = launch(trial);
    tried.push_back({trial, outcome});
    if (outcome.converged) {
      trial.timeLimit = std::min(trial.timeLimit, outcome.total());
    }
  }
  Entrant best = *std::min_element(tried.begin(), tried.end(), [&](const Entrant& a, const Entrant& b) {
    return cost(a.outcome) < cost(b.outcome);
  });
  best.trial.timeLimit = timeLimit;
  return best;
}

Entrant fastestSetting(const Trial& trial) {
  return fastestOf(settingsOf(trial.solver), trial);
}

Match playMatch(const Trial& loxos, const BenchmarkOptions& options) {
  Match match{{{loxos, launch(loxos)}}};
  for (const std::string& setting : options.variants) {
    Trial trial = loxos;
    trial.setting = setting;
    match.entrants.push_back({trial, launch(trial)});
  }
  for (const std::string& peer : options.peers) {
    Trial trial = loxos;
    trial.solver = peer;
    trial.timeLimit = options.timeLimit;
    match.entrants.push_back(findBestSetting(trial, options));
  }
  // Repeats take turns, so that a slow spell of the machine hits all alike. They cannot save one far behind.
  const double farBehind = match.bestPeer() != nullptr ? 1.5 * match.bestPeer()->outcome.total() : 0.0;
  std::vector<std::vector<Outcome>> runs(match.entrants.size());
  for (int repeat = 0; repeat < options.repeats; ++repeat) {
    for (std::size_t e = 0; e < runs.size(); ++e) {
      const Entrant& entrant = match.entrants[e];
      const bool isRerun = repeat > 0 && entrant.outcome.converged &&
                           (entrant.trial.solver == "Loxos" || entrant.outcome.total() < farBehind);
      runs[e].push_back(isRerun ? launch(entrant.trial) : entrant.outcome);
    }
  }
  for (std::size_t e = 0; e < runs.size(); ++e) {
    match.entrants[e].outcome = medianOf(runs[e]);
  }
  return match;
}

std::string cellOf(const Entrant& entrant, long long size) {
  const Outcome& o = entrant.outcome;
  const std::string where = entrant.trial.size == size ? "" : concat(" at N = ", entrant.trial.size);
  if (entrant.trial.setting.empty()) {
    return "not run";
  }
  if (!o.error.empty()) {
    return "ended with an error" + where;
  }
  if (!o.finished) {
    return concat("not done in ", entrant.trial.timeLimit, " s", where);
  }
  if (!o.converged) {
    return concat("residual ", std::setprecision(1), o.residual, " after ", o.iterations, where);
  }
  return concat(o.iterations, ", ", fixedPoint(o.complexity, 2), ", ", fixedPoint(o.setup, 2), " + ",
                fixedPoint(o.solve, 2),
                entrant.trial.setting == "default" ? "" : ", " + entrant.trial.setting);
}

/// Loxos's figure over the peer's; NaN unless both converged.
template <class Figure>
double ratioTo(const Match& match, const std::string& peer, const Figure& figure) {
  const Entrant* rival = match.bestPeer(peer);
  return rival != nullptr && match.loxos().outcome.converged
             ? std::invoke(figure, match.loxos().outcome) / std::invoke(figure, rival->outcome)
             : NAN;
}

template <class Figure>
std::string summaryOf(const std::vector<Match>& matches, const std::string& peer, const Figure& figure) {
  double logSum = 0;
  double worst = 0;
  int count = 0;
  for (const Match& match : matches) {
    if (const double ratio = ratioTo(match, peer, figure); ratio > 0) {
      logSum += std::log(ratio);
      worst = std::max(worst, ratio);
      ++count;
    }
  }
  return count == 0
             ? "-"
             : concat(fixedPoint(std::exp(logSum / count), 2), " (", fixedPoint(worst, 2), "; ", count, ')');
}

void printSummary(const std::vector<Match>& matches, const BenchmarkOptions& options, std::ostream& out) {
  out << "\nLoxos over the peer: geometric mean (worst; problems that both solved).\n\n"
         "| problems | peer | setup + solve | solve |\n|---|---|---|---|\n";
  std::vector<std::string> peers = options.peers;
  peers.insert(peers.begin(), "");
  std::map<std::size_t, std::vector<Match>> groups;
  for (const Match& match : matches) {
    groups[groupOf(match.loxos().trial.problem)].push_back(match);
  }
  for (const auto& [group, members] : groups) {
    for (const std::string& peer : peers) {
      out << "| " << (group < problemGroups().size() ? problemGroups()[group].name : "other") << " | "
          << (peer.empty() ? "the best" : peer) << " | " << summaryOf(members, peer, &Outcome::total) << " | "
          << summaryOf(members, peer, &Outcome::solve) << " |\n";
    }
  }
}

}  // namespace

std::string fixedPoint(double value, int digits) {
  return std::isnan(value) ? "-" : concat(std::fixed, std::setprecision(digits), value);
}

int dimensionOf(const std::string& problem) {
  return contains(galleryNames(), problem) ? galleryProblem({problem}).grid.dimension : 2;
}

const std::vector<ProblemGroup>& problemGroups() {
  static const std::vector<ProblemGroup> groups{
      {"hard",
       {"fd-m45", "fd-22", "fe-45", "fe-22", "circles", "unstructured", "rotated3d", "scaled"},
       {"hypre", "hypre-default", "MueLu", "CHOLMOD"},
       1024,
       80},
      {"easy",
       {"poisson2d", "poisson3d", "fd-aligned", "jumps"},
       {"hypre", "hypre-default", "MueLu", "CHOLMOD"},
       1024,
       80},
      {"sweep", {}, {"hypre", "hypre-default", "CHOLMOD"}, 724, 80},
      {"plasma",
       {"nimrod-q2", "nimrod-q3", "nimrod-guenter", "island-q2", "pinch-q2"},
       {"hypre", "MUMPS", "MUMPS-single"},
       500,
       63},
      {"torus", torusNames(), {"hypre", "MUMPS", "MUMPS-single"}, 500, 99},
      {"nonsymmetric",
       {"upwind", "recirculation", "advection-fe", "cross-flux", "stretched"},
       {"hypre"},
       500,
       63},
      {"elasticity",
       {"elastic2d", "elastic2d-q2", "beam2d", "elastic3d", "elastic3d-q2", "beam3d"},
       {"hypre", "MueLu"},
       300,
       30}};
  return groups;
}

Trial BenchmarkOptions::trial(const std::string& problem, int numRanks) const {
  const ProblemGroup& group = problemGroups()[isInSuite(problem) ? groupOf(problem) : 0];
  Trial result{problem, dimensionOf(problem) == 3 ? size3d.value_or(group.size3d) : size.value_or(group.size),
               numRanks};
  result.assignments = assignments;
  return result;
}

Outcome BenchmarkOptions::measure(const Trial& trial) const {
  std::vector<Outcome> runs(repeats);
  std::generate(runs.begin(), runs.end(), [&] { return launch(trial); });
  return medianOf(runs);
}

const Entrant* Match::bestPeer(const std::string& name) const {
  const Entrant* best = nullptr;
  for (const Entrant& entrant : entrants) {
    const bool counts = entrant.trial.solver != "Loxos" && entrant.outcome.converged &&
                        (name.empty() || name == entrant.trial.solver);
    best = counts && (best == nullptr || entrant.outcome.total() < best->outcome.total()) ? &entrant : best;
  }
  return best;
}

Entrant findBestSetting(Trial trial, const BenchmarkOptions& options) {
  if (trial.solver == "CHOLMOD") {
    trial.ranks = 1;
    if (dimensionOf(trial.problem) == 3 && !options.screensAtFullSize) {
      trial.setting.clear();  // MUMPS is the direct peer in 3D
      return {trial, {}};
    }
  }
  if (const auto known = rememberedSettings(trial.solver, trial.problem);
      !known.empty() && !options.screensAtFullSize && trial.steps == 1) {
    return fastestOf(known, trial);
  }
  const bool isMultigrid = trial.solver == "hypre" || trial.solver == "MueLu";
  if (options.screensAtFullSize || !isInSuite(trial.problem) || !isMultigrid) {
    return fastestSetting(trial);
  }
  // MueLu's five settings would take hours at full size, so they compete on a sixteenth of the unknowns.
  // A peer that cannot solve even that is spared the rest.
  Trial small = trial;
  small.size = std::max(dimensionOf(trial.problem) == 2 ? trial.size / 4 : trial.size * 2 / 5, 8LL);
  small.timeLimit = trial.timeLimit / 3;
  Entrant screened = fastestSetting(small);
  if (!screened.outcome.converged) {
    return screened;
  }
  if (trial.solver == "hypre") {
    return fastestSetting(trial);
  }
  trial.setting = screened.trial.setting;
  return {trial, launch(trial)};
}

std::vector<Match> compareWithPeers(const BenchmarkOptions& options, std::ostream& out) {
  std::vector<Match> all;
  for (const int ranks : options.ranks) {
    out << "\n### " << ranks << (ranks == 1 ? " rank" : " ranks")
        << "\n\nEach cell: iterations, operator complexity, setup + solve in seconds, and the setting unless "
           "it is the default. Times are over the best peer's, and peak memory over hypre's.\n\n| problem "
           "| Loxos |";
    std::string rule = "|---|---|---|---|---|";
    std::vector<std::string> others(options.variants.size(), "Loxos");
    others.insert(others.end(), options.peers.begin(), options.peers.end());
    for (const std::string& other : others) {
      out << ' ' << other << " |";
      rule += "---|";
    }
    out << " total | solve | memory |\n" << rule << std::endl;
    std::vector<Match> matches;
    for (const std::string& problem : options.problems) {
      const Match& match = matches.emplace_back(playMatch(options.trial(problem, ranks), options));
      out << "| " << std::filesystem::path(problem).filename().string() << " | ";
      for (const Entrant& entrant : match.entrants) {
        out << cellOf(entrant, match.loxos().trial.size) << " | ";
      }
      out << fixedPoint(ratioTo(match, "", &Outcome::total), 2) << " | "
          << fixedPoint(ratioTo(match, "", &Outcome::solve), 2) << " | "
          << fixedPoint(ratioTo(match, "hypre", &Outcome::peakBytes), 2) << " |" << std::endl;
    }
    if (!options.peers.empty()) {
      printSummary(matches, options, out);
    }
    all.insert(all.end(), matches.begin(), matches.end());
  }
  return all;
}

}  // namespace Loxos::Tools
