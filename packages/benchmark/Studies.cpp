#include "benchmark/Studies.hpp"

#include <cmath>
#include <ostream>

namespace Loxos::Tools {
namespace {

/// A run that did not finish has no figures: NaN prints as a dash, where a zero would look measured.
Outcome forTable(Outcome outcome) {
  if (!outcome.finished) {
    outcome.setup = outcome.solve = outcome.peakBytes = NAN;
    for (const char* figure : {"triad", "eightColumns", "launches", "readBytes", "copies", "copiedBytes"}) {
      outcome.kernels[figure] = NAN;
    }
  }
  return outcome;
}

/// Calls row(trial, measure) for each rank count and problem, between the start and the end of a table row.
template <class Row>
std::vector<Entrant> tabulateStudy(const BenchmarkOptions& options, const std::vector<std::string>& headings,
                                   std::ostream& out, const Row& row) {
  std::string rule = "|---|---|";
  out << "\n| problem | ranks |";
  for (const std::string& heading : headings) {
    out << ' ' << heading << " |";
    rule += "---|";
  }
  out << '\n' << rule << std::endl;
  std::vector<Entrant> runs;
  const auto measure = [&](const Trial& trial) {
    return forTable(runs.emplace_back(Entrant{trial, options.measure(trial)}).outcome);
  };
  for (const int ranks : options.ranks) {
    for (const std::string& problem : options.problems) {
      for (const std::vector<std::string>& cells : row(options.trial(problem, ranks), measure)) {
        out << "| " << problem << " | " << ranks << " |";
        for (const std::string& cell : cells) {
          out << ' ' << cell << " |";
        }
        out << std::endl;
      }
    }
  }
  return runs;
}

using TableRows = std::vector<std::vector<std::string>>;

std::string iterationsOf(const Outcome& outcome) {
  return outcome.converged ? std::to_string(outcome.iterations) : "failed";
}

}  // namespace

std::vector<Entrant> studyGrowth(const BenchmarkOptions& options, std::ostream& out) {
  const std::vector<std::string> headings{"N", "iterations at N / 8, N",
                                          "time per unknown, N over a tenth of the unknowns",
                                          "the same for memory"};
  return tabulateStudy(options, headings, out, [&](Trial trial, const auto& measure) {
    const long long size = trial.size;
    const Outcome full = measure(trial);
    trial.size = std::llround(static_cast<double>(size) /
                              std::pow(10, dimensionOf(trial.problem) == 2 ? 1.0 / 2 : 1.0 / 3));
    const Outcome tenth = measure(trial);
    trial.size = std::max(size / 8, 1LL);
    const double unknowns = static_cast<double>(full.rows) / static_cast<double>(tenth.rows);
    return TableRows{{std::to_string(size), iterationsOf(launch(trial)) + ", " + iterationsOf(full),
                      fixedPoint(full.total() / tenth.total() / unknowns, 2),
                      fixedPoint(full.peakBytes / tenth.peakBytes / unknowns, 2)}};
  });
}

std::vector<Entrant> studyColumns(const BenchmarkOptions& options, std::ostream& out) {
  const std::vector<std::string> headings{"under", "solve of one, s", "solve of eight, s", "ratio",
                                          "ratio with the setup"};
  return tabulateStudy(options, headings, out, [&](Trial trial, const auto& measure) {
    TableRows rows;
    for (const auto& [name, setting] : {std::pair("its own CG", "default"),
                                        {belosSetting, belosSetting},
                                        {flexibleSetting, flexibleSetting}}) {
      trial.setting = setting;
      trial.columns = 1;
      const Outcome one = measure(trial);
      trial.columns = 8;
      const Outcome eight = measure(trial);
      rows.push_back({name, fixedPoint(one.solve, 2), fixedPoint(eight.solve, 2),
                      fixedPoint(eight.solve / one.solve, 2), fixedPoint(eight.total() / one.total(), 2)});
    }
    return rows;
  });
}

std::vector<Entrant> studyKernels(const BenchmarkOptions& options, std::ostream& out) {
  const std::vector<std::string> headings{"triad, GB/s", "smoother's share", "cycle's share",
                                          "eight columns over one, cycle alone",
                                          "Galerkin product over Tpetra's"};
  return tabulateStudy(options, headings, out, [&](Trial trial, const auto& measure) {
    trial.measuresKernels = true;
    auto figures = measure(trial).kernels;
    return TableRows{
        {fixedPoint(figures["triad"] / 1e9, 1), fixedPoint(figures["smoother"] / figures["triad"], 2),
         fixedPoint(figures["cycle"] / figures["triad"], 2), fixedPoint(figures["eightColumns"], 2),
         fixedPoint(figures["galerkin"] / figures["tpetraGalerkin"], 2)}};
  });
}

std::vector<Entrant> studyDevice(const BenchmarkOptions& options, std::ostream& out) {
  // A model of an NVIDIA H100 SXM on PCIe 5, at four fifths of its data sheet's bandwidths and with usual
  // latencies.
  constexpr double memoryBandwidth = 0.8 * 3.35e12;
  constexpr double linkBandwidth = 0.8 * 64e9;
  constexpr double secondsPerLaunch = 5e-6;
  constexpr double secondsPerCopy = 10e-6;
  constexpr double secondsPerHostEntry = 2e-9;  // in one visit, as the host kernels take
  const std::vector<std::string> headings{"launches",
                                          "MB read",
                                          "copies",
                                          "kB copied",
                                          "model: ms of reading",
                                          "of launching",
                                          "of copies and the host's levels"};
  return tabulateStudy(options, headings, out, [&](Trial trial, const auto& measure) {
    trial.measuresKernels = true;
    trial.setting = portableSetting;
    trial.assignments.emplace_back("coarse: max fill=0");  // a factor would stay on the host
    auto counts = measure(trial).kernels;
    const double onHost = counts["copies"] * secondsPerCopy + counts["copiedBytes"] / linkBandwidth +
                          counts["hostEntries"] * secondsPerHostEntry;
    return TableRows{{fixedPoint(counts["launches"], 0), fixedPoint(counts["readBytes"] / 1e6, 0),
                      fixedPoint(counts["copies"], 0), fixedPoint(counts["copiedBytes"] / 1e3, 0),
                      fixedPoint(1e3 * counts["readBytes"] / memoryBandwidth, 2),
                      fixedPoint(1e3 * counts["launches"] * secondsPerLaunch, 2),
                      fixedPoint(1e3 * onHost, 2)}};
  });
}

std::vector<Entrant> studyReuse(const BenchmarkOptions& options, std::ostream& out) {
  const std::vector<std::pair<std::string, std::vector<std::string>>> policies{
      {"no reuse", {"reuse: type=none"}}, {"the default", {}}};
  const std::vector<std::string> headings{"solver", "iterations", "setup, s", "solve, s", "total, s"};
  return tabulateStudy(options, headings, out, [&](const Trial& oneStep, const auto& measure) {
    TableRows rows;
    const auto addRow = [&](const std::string& name, Trial trial) {
      trial.steps = 50;
      const Outcome all = measure(trial);
      rows.push_back({name, iterationsOf(all), fixedPoint(all.setup, 1), fixedPoint(all.solve, 1),
                      fixedPoint(all.total(), 1)});
    };
    for (const auto& [name, assignments] : policies) {
      Trial trial = oneStep;
      trial.assignments.insert(trial.assignments.end(), assignments.begin(), assignments.end());
      addRow("Loxos: " + name, trial);
    }
    for (const std::string& peer : options.peers) {
      Trial trial = oneStep;
      trial.solver = peer;
      trial.steps = 3;
      trial = findBestSetting(trial, options).trial;
      addRow(peer + ": " + trial.setting, trial);
    }
    return rows;
  });
}

}  // namespace Loxos::Tools
