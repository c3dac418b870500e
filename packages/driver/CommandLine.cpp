#include <CLI/CLI.hpp>

#include "Loxos_Error.hpp"
#include "Loxos_Version.hpp"
#include "driver/Options.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

void addMatrixOptions(CLI::App& command, MatrixOptions& options) {
  auto* file = command.add_option(
      "matrix", options.file,
      "Matrix Market, PETSc binary or hypre IJ files, plain or gzipped, or a SuiteSparse archive");
  auto* gallery =
      command.add_option("--gallery", options.gallery.name, "A model problem: " + quotedList(galleryNames()))
          ->excludes(file);
  command.add_option("--size", options.gallery.size, "Its interior points on a side")
      ->needs(gallery)
      ->capture_default_str();
  command
      .add_option_function<std::string>(
          "--angle", [&options](const std::string& text) { options.gallery.angle = parseAngle(text); },
          "Its strong direction: radians, such as 0.4 or -pi/4, or degrees, such as 22.5deg")
      ->needs(gallery);
  command.add_option("--epsilon", options.gallery.epsilon, "Its weak conductivity, from 0 to 1")
      ->needs(gallery);
  command.add_option("--peclet", options.gallery.peclet, "Its cell Peclet number, for advection")
      ->needs(gallery);
  command.add_option("--poisson-ratio", options.gallery.poissonRatio, "Its Poisson's ratio, for elasticity")
      ->needs(gallery);
  command
      .add_option("--hot-spot", options.gallery.hotSpot,
                  "Newton's Jacobian on the torus, at a hot spot of this height")
      ->needs(gallery);
  command.add_option("--flow", options.gallery.flow, "The speed of convection cells on the torus")
      ->needs(gallery);
  command.add_option("--time-step", options.gallery.timeStep, "Take one implicit Euler step of this length")
      ->needs(gallery);
}

void addAssignments(CLI::App& command, std::vector<std::string>& assignments) {
  command.add_option("--set", assignments, "'name=value' of one parameter; may be repeated")
      ->allow_extra_args(false);
}

void addParameterOptions(CLI::App& command, ParameterOptions& options) {
  command.add_option(
      "--params", options.file,
      "An XML parameter list, or one in a .yaml file: Loxos's entries, or sublists Loxos and Belos");
  command.add_option("--preset", options.preset, R"("default", "paper" or "paper two-grid")");
  addAssignments(command, options.assignments);
}

void addSolveOptions(CLI::App& command, SolveOptions& options) {
  addMatrixOptions(command, options.matrix);
  auto* rhs = command.add_option("--rhs", options.rightHandSide,
                                 "Right-hand sides, one to a column. The default is A times a random vector");
  command.add_flag("--random-rhs", options.randomRightHandSide, "A right-hand side uniform in [-1, 1]")
      ->excludes(rhs);
  command.add_option("--initial-guess", options.initialGuess,
                     "Where the iteration starts, with a column for each right-hand side [0]");
  command.add_option("--near-null-space", options.nearNullSpace,
                     "Vectors that A nearly annihilates, one to a column");
  addParameterOptions(command, options.parameters);
  command.add_option("--krylov", options.krylov, "The default is the best that is valid for the cycle")
      ->check(CLI::IsMember({"cg", "flexible-cg", "gmres", "flexible-gmres"}));
  command.add_option("--tol", options.tolerance, "The true relative residual to reach [1e-8]");
  command.add_option("--max-iterations", options.maxIterations, "The most iterations [500]");
  command.add_option("--solution", options.solution, "Write the solution to this Matrix Market file");
  command.add_option("--report", options.report, "Write a JSON report to this file");
  command.add_option("--hierarchy", options.hierarchy,
                     "Write each level's A, P and coarse points into this folder");
  auto* slowModes =
      command.add_option("--slow-modes", options.slowModes,
                         "Write the errors that the cycle reduces least to this Matrix Market file");
  command.add_option("--slow-mode-count", options.numSlowModes, "How many of them")
      ->needs(slowModes)
      ->check(CLI::PositiveNumber)
      ->capture_default_str();
  command.add_flag("--no-partition", options.keepsRowOrder,
                   "Give the rows of a file to the ranks in order, and not as a graph");
  command.add_flag("--timers", options.timers, "Print the time of each stage");
}

void addPlotCommands(CLI::App& plot, PlotOptions& options) {
  const auto addKind = [&](const char* name, const char* description, PlotOptions::Kind kind) {
    CLI::App* command =
        plot.add_subcommand(name, description)->callback([&options, kind] { options.kind = kind; });
    command->add_option("-o,--output", options.output, "The SVG file to write")->required();
    command->add_option("--title", options.title, "The heading");
    if (kind != PlotOptions::Kind::History) {
      addMatrixOptions(*command, options.matrix);
      addParameterOptions(*command, options.parameters);
      command->add_option("--coordinates", options.coordinates,
                          "For a matrix file: a Matrix Market array with x and y");
      command->add_option("--level", options.level,
                          "The level to draw; 0 is the finest [0, or 1 for a stencil]");
    }
    return command;
  };
  addKind("interpolation", "Coarse points, and an arrow from each point that a fine one interpolates from",
          PlotOptions::Kind::Interpolation);
  addKind("stencil", "One row of a level's matrix", PlotOptions::Kind::Stencil)
      ->add_option("--row", options.row, "Its number on that level, from 1 [the most central]");
  addKind("history", "Residual histories", PlotOptions::Kind::History)
      ->add_option("reports", options.reports, "Reports of loxos solve")
      ->required();
  plot.require_subcommand(1);
}

}  // namespace

Request parseCommandLine(int argc, const char* const* argv) {
  CLI::App app("Loxos: algebraic multigrid for diffusion whose anisotropy does not follow the mesh.",
               "loxos");
  app.footer("Exit status: 0 done, 1 did not converge or missed a target, 2 bad input, 3 internal failure.");
  app.set_version_flag("--version", "loxos " LOXOS_VERSION_STRING);
  app.require_subcommand(1);

  SolveOptions solve;
  CLI::App* solveCommand = app.add_subcommand("solve", "Solve A x = b");
  addSolveOptions(*solveCommand, solve);

  ReproduceOptions reproduce;
  CLI::App* reproduceCommand =
      app.add_subcommand("reproduce", "Run the paper's experiments, beside its figures");
  reproduceCommand->add_option("--table", reproduce.table, "Which of them")
      ->check(CLI::IsMember({"all", "two-grid", "isotropic", "multilevel"}))
      ->capture_default_str();
  reproduceCommand->add_option("--max-size", reproduce.maxSize, "Leave out larger grids")
      ->check(CLI::IsMember({32, 64, 128}))
      ->capture_default_str();
  addAssignments(*reproduceCommand, reproduce.assignments);

  PlotOptions plot;
  CLI::App* plotCommand = app.add_subcommand("plot", "Draw a level or a solve as SVG");
  addPlotCommands(*plotCommand, plot);

  ParameterOptions parameters;
  addParameterOptions(
      *app.add_subcommand("parameters", "Print every parameter, with its value and meaning, as XML"),
      parameters);
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    std::ostringstream text;
    app.exit(request, text, text);
    return Message{text.str()};
  } catch (const CLI::ParseError& error) {
    throw Error(concat("Loxos: ", error.what(), ". See loxos --help."));
  }
  if (solveCommand->parsed()) {
    return solve;
  }
  if (reproduceCommand->parsed()) {
    return reproduce;
  }
  return plotCommand->parsed() ? Request(plot) : Request(parameters);
}

}  // namespace Loxos::Tools
