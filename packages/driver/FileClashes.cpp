#include "driver/FileClashes.hpp"

#include <filesystem>
#include <regex>

#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

namespace fs = std::filesystem;

struct NamedFile {
  const char* role;
  std::string path;
};

/// It is empty for an option that was not given, and for a device or a pipe, which may be named twice.
fs::path resolved(const std::string& path) {
  std::error_code ignored;
  return path.empty() || fs::is_other(path, ignored)
             ? fs::path()
             : fs::weakly_canonical(fs::absolute(path, ignored), ignored);
}

/// hypre's files have one name, and each the number of its rank after it.
std::string withoutRank(const fs::path& path) {
  return std::regex_replace(path.string(), std::regex(R"(\.[0-9]{5}$)"), "");
}

[[noreturn]] void refuseClash(const char* role, const NamedFile& lost) {
  throw Error(concat("Loxos: ", role, " would overwrite ", lost.path, ", which is ", lost.role,
                     ". Choose another name."));
}

void refuseOverwriting(const NamedFile& output, const std::vector<NamedFile>& others, bool areInputs) {
  const fs::path target = resolved(output.path);
  std::error_code ignored;
  for (const NamedFile& other : others) {
    const fs::path path = resolved(other.path);
    const bool isPart = areInputs && fs::exists(target, ignored) && withoutRank(target) != target.string() &&
                        withoutRank(target) == withoutRank(path);
    if (!target.empty() && (target == path || isPart)) {
      refuseClash(output.role, other);
    }
  }
}

void refuseInHierarchy(const std::string& folder, const NamedFile& file) {
  const fs::path path = resolved(file.path);
  if (!folder.empty() && path.parent_path() / "" == resolved(folder) / "" &&
      std::regex_match(path.filename().string(), std::regex(R"([APC][0-9]+\.mtx)"))) {
    refuseClash("--hierarchy", file);
  }
}

}  // namespace

void refuseFileClashes(const SolveOptions& options) {
  std::vector<NamedFile> inputs{{"the matrix", options.matrix.file},
                                {"the parameter file", options.parameters.file},
                                {"the right-hand side", options.rightHandSide},
                                {"the near-null space", options.nearNullSpace}};
  const NamedFile solution{"the file of --solution", options.solution};
  const NamedFile report{"the file of --report", options.report};
  refuseOverwriting({"--solution", options.solution}, inputs, true);
  inputs.push_back({"the initial guess", options.initialGuess});
  for (const NamedFile& output :
       {NamedFile{"--report", options.report}, {"--slow-modes", options.slowModes}}) {
    refuseOverwriting(output, inputs, true);
    refuseOverwriting(output, {solution}, false);
  }
  refuseOverwriting({"--slow-modes", options.slowModes}, {report}, false);
  inputs.insert(inputs.end(), {solution, report, {"the file of --slow-modes", options.slowModes}});
  for (const NamedFile& file : inputs) {
    refuseInHierarchy(options.hierarchy, file);
  }
}

void refuseFileClashes(const PlotOptions& options) {
  std::vector<NamedFile> inputs{{"the matrix", options.matrix.file},
                                {"the parameter file", options.parameters.file},
                                {"the file of coordinates", options.coordinates}};
  for (const std::string& report : options.reports) {
    inputs.push_back({"a report", report});
  }
  refuseOverwriting({"--output", options.output}, inputs, true);
}

}  // namespace Loxos::Tools
