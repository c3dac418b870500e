#pragma once

#include <optional>
#include <string>
#include <variant>
#include <vector>

#include "Loxos_Error.hpp"
#include "gallery/GalleryChoice.hpp"

// What the command line asks for. An empty string is an option that was not given.
namespace Loxos::Tools {

enum ExitStatus { success = 0, missedGoal = 1, badInput = 2, internalFailure = 3 };

inline ExitStatus exitStatusFor(const std::exception& error) {
  const bool isUsers =
      dynamic_cast<const Error*>(&error) != nullptr && dynamic_cast<const InternalError*>(&error) == nullptr;
  return isUsers ? badInput : internalFailure;
}

struct MatrixOptions {
  std::string file;
  GalleryChoice gallery;
};

struct ParameterOptions {
  std::string file;
  std::string preset;
  std::vector<std::string> assignments;
};

struct SolveOptions {
  MatrixOptions matrix;
  ParameterOptions parameters;
  std::string rightHandSide;
  bool randomRightHandSide = false;
  std::string initialGuess;
  std::string nearNullSpace;
  std::string krylov;
  std::optional<double> tolerance;
  std::optional<int> maxIterations;
  std::string solution;
  std::string report;
  std::string hierarchy;
  std::string slowModes;
  int numSlowModes = 4;
  bool keepsRowOrder = false;
  bool timers = false;
};

struct ReproduceOptions {
  std::string table = "all";
  int maxSize = 128;
  std::vector<std::string> assignments;
};

struct PlotOptions {
  enum class Kind { Interpolation, Stencil, History };

  Kind kind = Kind::Interpolation;
  MatrixOptions matrix;
  ParameterOptions parameters;
  std::string coordinates;
  std::optional<int> level;
  std::optional<long long> row;
  std::vector<std::string> reports;
  std::string title;
  std::string output;
};

/// Help or the version.
struct Message {
  std::string text;
};

using Request = std::variant<Message, SolveOptions, ReproduceOptions, PlotOptions, ParameterOptions>;

/// Throws Loxos::Error for bad usage.
Request parseCommandLine(int argc, const char* const* argv);

}  // namespace Loxos::Tools
