#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <iostream>
#include <sstream>

#include "Loxos_Error.hpp"
#include "benchmark/Trial.hpp"

namespace Loxos::Tools {
namespace {

/// Its standard output and error together.
std::string outputOf(std::vector<std::string> command) {
  std::vector<char*> arguments;
  arguments.reserve(command.size() + 1);
  for (std::string& word : command) {
    arguments.push_back(word.data());
  }
  arguments.push_back(nullptr);
  std::array<int, 2> ends{};
  pid_t child = 0;
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  const bool started = pipe(ends.data()) == 0 &&
                       posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO) == 0 &&
                       posix_spawn_file_actions_adddup2(&actions, ends[1], STDERR_FILENO) == 0 &&
                       posix_spawnp(&child, arguments[0], &actions, nullptr, arguments.data(), environ) == 0;
  posix_spawn_file_actions_destroy(&actions);
  if (!started) {
    throw Error("Loxos: cannot start " + command[0] + '.');
  }
  close(ends[1]);
  std::string output;
  std::array<char, 4096> buffer{};
  for (ssize_t got = 0; (got = read(ends[0], buffer.data(), buffer.size())) > 0;) {
    output.append(buffer.data(), got);
  }
  close(ends[0]);
  waitpid(child, nullptr, 0);
  return output;
}

/// On one line, and without the notice that mpirun adds under a rule.
std::string complaintIn(const std::string& output) {
  const std::size_t rule = output.find("-----");
  std::istringstream words(rule > 0 ? output.substr(0, rule) : output);
  std::string line;
  for (std::string word; line.size() < 600 && words >> word;) {
    line += (line.empty() ? "" : " ") + word;
  }
  return line.empty() ? "no message" : line;
}

}  // namespace

Outcome launch(const Trial& trial) {
  const std::string output = outputOf({LOXOS_MPIEXEC, "-n", std::to_string(trial.ranks),
                                       std::filesystem::read_symlink("/proc/self/exe").string(), trialFlag,
                                       nlohmann::json(trial).dump()});
  const auto lineFrom = [&](std::size_t start) {
    return output.substr(start, output.find('\n', start) - start);
  };
  if (const std::size_t mark = output.rfind(outcomeMark); mark != std::string::npos) {
    return nlohmann::json::parse(lineFrom(mark + std::string(outcomeMark).size())).get<Outcome>();
  }
  if (const std::size_t refusal = output.find("Loxos: "); refusal != std::string::npos) {
    throw Error(lineFrom(refusal));
  }
  Outcome failure;
  failure.error = complaintIn(output);
  std::cerr << trial.solver << " (" << trial.setting << ") failed on " << trial.problem << ": "
            << failure.error << '\n';
  return failure;
}

Outcome medianOf(std::vector<Outcome> outcomes) {
  std::sort(outcomes.begin(), outcomes.end(), [](const Outcome& a, const Outcome& b) {
    return std::make_pair(!a.converged, a.total()) < std::make_pair(!b.converged, b.total());
  });
  return outcomes[outcomes.size() / 2];
}

}  // namespace Loxos::Tools
