#include <unistd.h>

#include <CLI/CLI.hpp>
#include <filesystem>
#include <fstream>
#include <iostream>

#include "Loxos_Error.hpp"
#include "benchmark/Studies.hpp"
#include "benchmark/Sweep.hpp"
#include "driver/Options.hpp"

namespace Loxos::Tools {
namespace {

/// Writes the file whole or not at all. With no text it only checks that it can.
/// This process must not start MPI, or it could not launch others, so it cannot use OutputFile.
void writeResult(const std::string& path, const std::optional<std::string>& text) {
  if (path.empty()) {
    return;
  }
  const std::string draft = path + ".part";
  const bool written = !std::filesystem::is_directory(path) &&
                       std::ofstream(draft) << text.value_or("") << std::flush &&
                       (!text || std::rename(draft.c_str(), path.c_str()) == 0);
  static_cast<void>(std::remove(draft.c_str()));
  if (!written) {
    throw Error("Loxos: cannot write " + path + '.');
  }
}

int runBenchmark(int argc, char** argv) {
  const std::map<std::string, decltype(&studyGrowth)> studies{{"growth", studyGrowth},
                                                              {"columns", studyColumns},
                                                              {"kernels", studyKernels},
                                                              {"reuse", studyReuse},
                                                              {"device", studyDevice}};
  BenchmarkOptions options;
  std::string study;
  std::string jsonPath;
  std::string chartPath;
  std::vector<std::string> groups;
  bool isAlone = false;
  int seed = 1;
  CLI::App app(
      "Times Loxos, hypre, MueLu, MUMPS and CHOLMOD on the same matrices. Run it without mpirun: it starts "
      "its own "
      "ranks.");
  app.add_option("problems", options.problems,
                 "Gallery names or Matrix Market files [the groups hard and easy]");
  const auto addList = [&](const char* name, auto& values, const char* meaning) {
    return app.add_option(name, values, meaning)
        ->delimiter(',')
        ->allow_extra_args(false)
        ->capture_default_str();
  };
  addList("--ranks", options.ranks, "Rank counts")->check(CLI::PositiveNumber);
  addList("--peers", options.peers, "Whom to compare with")
      ->check(CLI::IsMember({"hypre", "hypre-default", "MueLu", "MUMPS", "MUMPS-single", "CHOLMOD"}));
  std::vector<std::string> groupNames;
  for (const ProblemGroup& group : problemGroups()) {
    groupNames.push_back(group.name);
  }
  addList("--groups", groups, "Groups of problems, with their usual peers")->check(CLI::IsMember(groupNames));
  app.add_option("--seed", seed, "Draws the angles and the anisotropies of the group sweep")
      ->capture_default_str();
  app.add_flag_callback(
      "--belos", [&] { options.variants.emplace_back(belosSetting); }, "Also time Loxos under Belos");
  app.add_flag_callback(
      "--portable", [&] { options.variants.emplace_back(portableSetting); },
      "Also time Loxos with the portable kernels");
  app.add_flag("--no-peers", isAlone, "Time Loxos alone");
  app.add_option("--size", options.size, "Points on a side in 2D [the group's]")->check(CLI::PositiveNumber);
  app.add_option("--size-3d", options.size3d, "The same in 3D")->check(CLI::PositiveNumber);
  app.add_option("--repeats", options.repeats, "Runs to take the median of")
      ->check(CLI::PositiveNumber)
      ->capture_default_str();
  app.add_option("--time-limit", options.timeLimit, "Seconds after which a peer is stopped")
      ->check(CLI::PositiveNumber)
      ->capture_default_str();
  app.add_flag("--screen-at-full-size", options.screensAtFullSize,
               "Try every setting of every peer at full size, and not just those remembered");
  app.add_option("--set", options.assignments, "'name=value' of a Loxos parameter")->allow_extra_args(false);
  app.add_option("--study", study, "Measure this instead, by default on fe-22")
      ->check(CLI::IsMember(studies));
  app.add_option("--json", jsonPath, "Write all figures to this file");
  app.add_option("--chart", chartPath, "Write an SVG chart to this file")->excludes("--study");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? success : badInput;
  }
  if (groups.empty() && options.problems.empty()) {
    groups = study.empty() ? std::vector<std::string>{"hard", "easy"} : groups;
    options.problems.assign(study.empty() ? 0 : 1, "fe-22");
  }
  for (const ProblemGroup& group : problemGroups()) {
    if (std::count(groups.begin(), groups.end(), group.name) > 0) {
      const auto problems = group.name == "sweep" ? sweepProblems(seed) : group.problems;
      options.problems.insert(options.problems.end(), problems.begin(), problems.end());
      options.peers = app.count("--peers") > 0 ? options.peers : group.peers;
    }
  }
  if (isAlone) {
    options.peers.clear();
  }
  writeResult(jsonPath, std::nullopt);
  writeResult(chartPath, std::nullopt);
  if (!study.empty()) {
    writeResult(jsonPath, nlohmann::json(studies.at(study)(options, std::cout)).dump(1) + '\n');
    return success;
  }
  const std::vector<Match> matches = compareWithPeers(options, std::cout);
  writeResult(jsonPath, nlohmann::json(matches).dump(1) + '\n');
  writeResult(chartPath, drawChart(matches));
  return success;
}

}  // namespace
}  // namespace Loxos::Tools

int main(int argc, char** argv) {
  using namespace Loxos::Tools;
  try {
    if (argc == 3 && argv[1] == std::string(trialFlag)) {
      return runTrial(nlohmann::json::parse(argv[2]).get<Trial>(), argv[0]);
    }
    return runBenchmark(argc, argv);
  } catch (const std::exception& error) {
    std::cerr << error.what() << std::endl;
    return exitStatusFor(error);
  }
}
