#pragma once

#include <nlohmann/json.hpp>

#include "driver/Commands.hpp"
#include "support/Fixtures.hpp"

namespace Loxos::Testing {

struct CommandRun {
  int status;
  std::string out;
  std::string errors;
};

inline CommandRun loxos(const std::vector<std::string>& arguments) {
  std::vector<const char*> argv{"loxos"};
  for (const std::string& argument : arguments) {
    argv.push_back(argument.c_str());
  }
  std::ostringstream out;
  std::ostringstream errors;
  const int status = runLoxos(static_cast<int>(argv.size()), argv.data(), world(), out, errors);
  return {status, out.str(), errors.str()};
}

/// The report of `loxos solve` with these arguments, with what it printed under "out". It throws NotConverged
/// unless the status is the one expected.
inline nlohmann::json reportOf(std::vector<std::string> arguments, ExitStatus expected = success) {
  const ScratchFolder folder;
  arguments.insert(arguments.begin(), {"solve", "--report", folder.path("report.json")});
  const CommandRun run = loxos(arguments);
  if (run.status != expected) {
    throw NotConverged("the status is " + std::to_string(run.status) + ": " + run.errors + run.out);
  }
  auto report = nlohmann::json::parse(folder.read("report.json"));
  EXPECT_EQ(report["converged"], expected == success);
  AllowFactorisation::check(report["strategy"] == "direct",
                            std::count(arguments.begin(), arguments.end(), "strategy=direct") > 0);
  report["out"] = run.out;
  return report;
}

inline void expectBadInput(const std::vector<std::string>& arguments,
                           std::initializer_list<std::string> phrases) {
  const CommandRun run = loxos(arguments);
  EXPECT_EQ(run.status, badInput) << *phrases.begin();
  EXPECT_EQ(std::count(run.errors.begin(), run.errors.end(), '\n'), 1) << run.errors;
  expectPhrases(run.errors, phrases);
}

}  // namespace Loxos::Testing
