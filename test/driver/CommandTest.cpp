#include "driver/RunLoxos.hpp"
#include "io/MatrixMarket.hpp"

namespace Loxos::Testing {
namespace {

std::string savedModel(const ScratchFolder& folder, const std::string& name) {
  OutputFile file(folder.path(name), MPI_COMM_WORLD);
  writeMatrix(file, *model("fe-22", 24));
  return folder.path(name);
}

TEST(Command, TheReportHasItsKeysAndTheOutputItsTables) {
  const auto report =
      reportOf({"--gallery", "fd", "--size", "40", "--angle", "-pi/4", "--epsilon", "0", "--tol", "1e-6"});
  EXPECT_TRUE(report["converged"]);
  EXPECT_LE(report["relative_residual"], 1e-6);
  EXPECT_GT(report["relative_residual"], 1e-8);
  EXPECT_EQ(report["strategy"], "plain");
  EXPECT_TRUE(report.at("factor_precision").is_null());
  EXPECT_EQ(report["levels"][0]["rows"], 1600);
  EXPECT_EQ(report["levels"][0]["coarsening"], "compatible relaxation");
  EXPECT_TRUE(report["levels"].back().at("coarsening").is_null());
  EXPECT_EQ(report["levels"][0]["cycle"]["bytes"] > 0, world()->getSize() > 1);
  for (const char* key : {"iterations", "predicted_iterations", "setup_seconds", "solve_seconds",
                          "grid_complexity", "operator_complexity", "estimated_error"}) {
    EXPECT_GT(report.at(key), 0) << key;
  }
  expectPhrases(loxos({"solve", "--gallery", "fe-22", "--size", "20"}).out,
                {"nonzeros", "relative residual", "CG converged"});
}

TEST(Command, TheReportGivesThePrecisionOfAFactor) {
  const AllowFactorisation allowed;
  EXPECT_EQ(reportOf({"--gallery", "torus-guenter", "--size", "43"})["factor_precision"], "single");
  EXPECT_EQ(reportOf({"--gallery", "fd", "--size", "20", "--set", "strategy=direct"})["factor_precision"],
            "double");
}

TEST(Command, ThePeakOfMemoryCountsWhatTheReaderHadFreed) {
  const ScratchFolder folder;
  const auto A = model("fe-22", 250);
  OutputFile file(folder.path("A.mtx"), MPI_COMM_WORLD);
  writeMatrix(file, *A);
  const std::size_t bytesOfScaledCopy = sizeof(double) * A->getGlobalNumEntries();
  for (int run = 0; run < 2; ++run) {  // the second also finds what the first has freed
    EXPECT_GT(reportOf({folder.path("A.mtx")})["peak_bytes"], bytesOfScaledCopy);
  }
}

TEST(Command, TheHistoryOfEveryMethodEndsAtTheTrueResidual) {
  for (const char* method : {"cg", "flexible-cg", "gmres", "flexible-gmres"}) {
    const auto report = reportOf({"--gallery", "fe-22", "--size", "30", "--krylov", method});
    const auto& history = report["residual_history"];
    EXPECT_EQ(history.size(), report["iterations"].get<int>() + 1) << method;
    EXPECT_NEAR(history.front(), 1, 1e-12) << method;
    EXPECT_NEAR(history.back().get<double>() / report["relative_residual"].get<double>(), 1, 1e-3) << method;
  }
}

TEST(Command, ItPicksAMethodThatIsValidForTheCycle) {
  const auto method = [](const char* setting) {
    return reportOf({"--gallery", "fe-22", "--size", "20", "--set", setting})["krylov"];
  };
  EXPECT_EQ(method("preset=default"), "CG");
  EXPECT_EQ(method("preset=paper"), "flexible CG");
  EXPECT_EQ(method("smoother: type=RILUK"), "GMRES");
  EXPECT_EQ(
      reportOf({"--gallery", "fe-22", "--size", "20", "--preset", "paper", "--krylov", "gmres"})["krylov"],
      "flexible GMRES");
  expectBadInput({"solve", "--gallery", "fe-22", "--size", "8", "--preset", "paper", "--krylov", "cg"},
                 {"not valid", "flexible-cg"});
}

TEST(Command, SeveralColumnsGoToFlexibleCGUnlessTheUserSetsUpAnotherMethod) {
  const ScratchFolder folder;
  const std::string matrix = savedModel(folder, "A.mtx");
  OutputFile file(folder.path("b.mtx"), MPI_COMM_WORLD);
  writeVectors(file, *randomVectors(model("fe-22", 24)->getRangeMap(), 3, 0));
  const auto method = [&](const char* option, const std::string& value) {
    const auto report = reportOf({matrix, "--rhs", folder.path("b.mtx"), option, value});
    EXPECT_TRUE(report["converged"]) << option;
    return report["krylov"];
  };
  EXPECT_EQ(method("--tol", "1e-6"), "flexible CG");
  EXPECT_EQ(method("--krylov", "cg"), "CG");
  EXPECT_EQ(method("--set", "smoother: type=RILUK"), "GMRES");
  EXPECT_EQ(method("--params", folder.write("p.xml", R"(<ParameterList><ParameterList name="Belos">
    <Parameter name="Deflation Quorum" type="int" value="2"/></ParameterList></ParameterList>)")),
            "CG");
}

TEST(Command, TheSolutionFileSolvesTheGivenSystem) {
  const ScratchFolder folder;
  const std::string matrix = savedModel(folder, "the \"<matrix>\" \xe4.mtx");
  const auto A = readMatrix(matrix, world());
  const auto b = randomVectors(A->getRangeMap(), 3, 0);
  OutputFile file(folder.path("b.mtx"), MPI_COMM_WORLD);
  writeVectors(file, *b);
  const auto report = reportOf({matrix, "--rhs", folder.path("b.mtx"), "--solution", folder.path("x.mtx")});
  expectPhrases(report["matrix"], {"the \"<matrix>\""});
  const std::vector<double> residuals =
      relativeResiduals(*A, *readVectors(folder.path("x.mtx"), A->getDomainMap()), *b);
  EXPECT_NEAR(*std::max_element(residuals.begin(), residuals.end()), report["relative_residual"], 1e-14);
  EXPECT_TRUE(report["converged"]);
}

TEST(Command, ParametersComeFromTheFileThenTheFlags) {
  const ScratchFolder folder;
  const std::string nested = folder.write("p.xml", R"(<ParameterList>
    <ParameterList name="Loxos"><Parameter name="max levels" type="int" value="2"/></ParameterList>
    <ParameterList name="Belos"><Parameter name="Maximum Iterations" type="int" value="3"/></ParameterList></ParameterList>)");
  auto report = reportOf({"--gallery", "fe-22", "--size", "40", "--params", nested}, missedGoal);
  EXPECT_EQ(std::tuple(report["levels"].size(), report["iterations"], report["converged"]),
            std::tuple(2U, 3, false));
  report = reportOf({"--gallery", "fe-22", "--size", "40", "--params", nested, "--set", "max levels = 3",
                     "--max-iterations", "50"});
  EXPECT_EQ(std::tuple(report["levels"].size(), report["converged"]), std::tuple(3U, true));
  const std::string printed = folder.write("all.xml", loxos({"parameters", "--preset", "paper"}).out);
  EXPECT_EQ(reportOf({"--gallery", "fe-22", "--size", "20", "--params", printed})["krylov"], "flexible CG");
  EXPECT_TRUE(reportOf({"--gallery", "fe-22", "--size", "20", "--params",
                        LOXOS_SOURCE_DIR "/example/belos.xml"})["converged"]);
}

TEST(Command, BadInputGetsOneMessageAndStatusTwo) {
  const ScratchFolder folder;
  const auto withBelos = [&](const std::string& entry) {
    return folder.write("p.xml", R"(<ParameterList><ParameterList name="Belos"><Parameter )" + entry +
                                     "/></ParameterList></ParameterList>");
  };
  const auto expectSolveRefused = [](std::vector<std::string> options, const char* phrase) {
    options.insert(options.begin(), {"solve", "--gallery", "fe", "--size", "8"});
    expectBadInput(options, {phrase});
  };
  expectBadInput({}, {"--help"});
  expectBadInput({"solve"}, {"--gallery"});
  expectBadInput({"solve", folder.path("absent.mtx")}, {"absent.mtx"});
  expectSolveRefused({"--frobnicate"}, "--frobnicate");
  expectSolveRefused({"--tol", "0"}, "tolerance");
  expectSolveRefused({"--angle", "steep"}, "not an angle");
  expectSolveRefused({"--preset", "fast"}, "\"paper two-grid\"");
  expectSolveRefused({"--set", "max levels"}, "name=value");
  expectSolveRefused({"--set", "max levels=many"}, "an integer");
  expectSolveRefused({"--set", "smoother: type=nothing"}, "Ifpack2");
  expectSolveRefused({"--params", withBelos(R"(name="Verbosty" type="int" value="1")")},
                     "Did you mean \"Verbosity\"");
  expectSolveRefused({"--params", withBelos(R"(name="Output Frequency" type="string" value="1")")},
                     "Output Frequency");
}

TEST(Command, AnUnwritablePathIsReportedBeforeAnyWork) {
  const ScratchFolder folder;
  for (const char* option : {"--report", "--solution", "--hierarchy"}) {
    const CommandRun run = loxos({"solve", "--gallery", "fe", option, folder.write("file", "") + "/below"});
    EXPECT_EQ(std::tuple(run.status, run.out), std::tuple(badInput, ""));
    expectPhrases(run.errors, {"cannot write"});
  }
}

TEST(Command, TheHierarchyIsWrittenAsMatrixMarketFiles) {
  const ScratchFolder folder;
  const auto levels = reportOf({savedModel(folder, "A.mtx"), "--hierarchy", folder.path("levels")})["levels"];
  const auto coarse = readMatrix(folder.path("levels/A1.mtx"), world());
  EXPECT_EQ(coarse->getGlobalNumEntries(), levels[1]["nonzeros"]);
  const auto points = readVectors(folder.path("levels/C0.mtx"), coarse->getRowMap());
  EXPECT_LE(points->getVector(0)->normInf(), 576);
  expectPhrases(folder.read("levels/P0.mtx"), {"\n576 " + levels[1]["rows"].dump() + ' '});
}

TEST(Command, HelpAndVersion) {
  expectPhrases(loxos({"--help"}).out, {"solve", "reproduce", "plot", "parameters"});
  expectPhrases(loxos({"solve", "--help"}).out, {"--rhs"});
  EXPECT_EQ(loxos({"--version"}).out, "loxos " LOXOS_VERSION_STRING "\n");
}

int occurrences(const std::string& text, const std::string& word) {
  return static_cast<int>((text.size() - replaced(text, word, "").size()) / word.size());
}

TEST(Command, PlotsShowEveryPointAndEscapeTheirLabels) {
  const ScratchFolder folder;
  const std::string svg = folder.path("plot.svg");
  const auto levels = reportOf({"--gallery", "fe-22", "--size", "32"})["levels"];
  for (const int level : {0, 1}) {
    loxos({"plot", "interpolation", "--gallery", "fe-22", "--size", "32", "--level", std::to_string(level),
           "--title", "<b>&", "-o", svg});
    EXPECT_EQ(occurrences(folder.read("plot.svg"), "<circle"),
              levels[level]["rows"].get<int>() + levels[level + 1]["rows"].get<int>());
    expectPhrases(folder.read("plot.svg"), {"&lt;b&gt;&amp;"});
  }
  loxos({"plot", "stencil", "--gallery", "fd", "--angle", "-pi/4", "--epsilon", "0.1", "--size", "9",
         "--level", "0", "-o", svg});
  EXPECT_EQ(occurrences(folder.read("plot.svg"), ">0.45<"), 2);
  for (const std::string name : {"report-0.1", "report-65efd97"}) {
    EXPECT_EQ(
        loxos({"plot", "history", LOXOS_SOURCE_DIR "/test/io/stored/" + name + ".json", "-o", svg}).status,
        success);
    expectPhrases(folder.read("plot.svg"), {name, "1e-8"});
  }
  expectBadInput({"plot", "history", folder.write("r.json", "{}"), "-o", svg}, {"not a report"});
  expectBadInput({"plot", "stencil", "--gallery", "fe", "--size", "20", "--level", "9", "-o", svg},
                 {"level 9"});
}

TEST(Command, AMatrixFileIsPlottedWithItsCoordinates) {
  const ScratchFolder folder;
  std::vector<std::string> plot{"plot", "interpolation", savedModel(folder, "A.mtx"), "-o",
                                folder.path("plot.svg")};
  expectBadInput(plot, {"--coordinates"});
  OutputFile file(folder.path("xy.mtx"), MPI_COMM_WORLD);
  writeVectors(file, *randomVectors(Teuchos::rcp(new Map(576, 0, world())), 2, 0));
  plot.insert(plot.end(), {"--coordinates", folder.path("xy.mtx")});
  EXPECT_EQ(loxos(plot).status, success);
  EXPECT_GT(occurrences(folder.read("plot.svg"), "<circle"), 576);
}

}  // namespace
}  // namespace Loxos::Testing
