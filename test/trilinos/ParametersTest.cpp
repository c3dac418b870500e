#include <fstream>
#include <regex>
#include <set>

#include "driver/Inputs.hpp"
#include "io/ParameterFile.hpp"
#include "io/YamlFile.hpp"
#include "support/Fixtures.hpp"
#include "support/Text.hpp"

namespace Loxos::Testing {
namespace {

template <class T>
void expectRejected(const char* name, const T& value, std::initializer_list<std::string> phrases) {
  expectError([&] { DefaultPreconditioner().setParameters(ParameterList().set(name, value)); }, phrases);
}

TEST(Parameters, AnUnknownNameSuggestsTheNearest) {
  expectRejected("max level", 3, {"\"max level\"", "Did you mean \"max levels\""});
  expectRejected("caliber", 3, {"Did you mean \"interpolation: caliber\""});
  expectRejected("Smoother: Type", "Chebyshev", {"Did you mean \"smoother: type\""});
}

TEST(Parameters, AWrongTypeOrRangeNamesTheValueAndWhatIsAllowed) {
  expectRejected("max levels", 0, {"\"max levels\"", "\"0\"", "an integer from 1 to 100"});
  expectRejected("max levels", 2.5, {"\"2.5\"", "an integer"});
  expectRejected("max levels", "3", {"string", "an integer"});
  expectRejected("strength: threshold", std::nan(""), {"nan", "a number from 0 to 1"});
  expectRejected("cycle type", "X", {"\"X\"", "\"V\", \"W\""});
  expectRejected("test vectors: anchor", 1, {"a bool"});
  expectRejected("smoother: params", 1, {"a sublist"});
  expectError([] { createPreconditioner(model("fe-22", 4), with({"smoother: type=Jacobbi"})); },
              {"\"Jacobbi\"", "Allowed"});
}

TEST(Parameters, AnIntServesAsADoubleAndEntriesOverrideThePreset) {
  const ParameterList complete = completeParameters(
      ParameterList().set("strength: threshold", 1).set("preset", "paper").set("max levels", 3LL));
  EXPECT_EQ(complete.get<double>("strength: threshold"), 1.0);
  EXPECT_EQ(complete.get<int>("max levels"), 3);
  EXPECT_EQ(complete.get<std::string>("cycle type"), "nonlinear AMLI");
}

TEST(Parameters, TheValuesOfEarlierReleasesAreMigrated) {
  for (const char* old : {"test vectors", "Coarse Points"}) {
    EXPECT_EQ(completeParameters(ParameterList().set("reuse: type", old)).get<std::string>("reuse: type"),
              "interpolation");
  }
  expectRejected("strategy", "test vectors", {"\"test vectors\"", "must be"});
}

TEST(Parameters, TheCallersListIsNotChanged) {
  ParameterList list = with({"smoother: type=RELAXATION", "max levels=2"});
  list.sublist("smoother: params").set("relaxation: damping factor", 0.5);
  const std::string before = concat(list);
  createPreconditioner(model("fe-22", 40), list);
  EXPECT_EQ(concat(list), before);
}

TEST(Parameters, ABadListLeavesTheEarlierOneInForce) {
  DefaultPreconditioner M(model("fe-22", 40));
  M.setParameters(with({"max levels=2"}));
  EXPECT_THROW(M.setParameters(ParameterList().set("max levels", -1)), Error);
  M.compute();
  EXPECT_EQ(M.getNumLevels(), 2);
}

std::string parameterReference() {
  const ParameterList defaults = completeParameters({});
  const ParameterList paper = completeParameters(with({"preset=paper"}));
  const ParameterList twoGrid = completeParameters(with({"preset=paper two-grid"}));
  const auto text = [](const Teuchos::ParameterEntry& entry) {
    return entry.isList() ? "a sublist" : concat(std::boolalpha, entry.getAny(false));
  };
  const std::set<std::string> usual{"preset",           "verbosity",       "number of equations",
                                    "strategy",         "kernels",         "max levels",
                                    "coarse: max fill", "expected solves", "coarsening: type",
                                    "reuse: type",      "smoother: type",  "smoother: sweeps"};
  const std::string head =
      "| name | default | paper | paper two-grid | allowed | meaning |\n|---|---|---|---|---|---|\n";
  std::string page =
      "# Parameters\n\nThis page is generated from the validated list, and `loxos parameters` prints the "
      "same as XML. An entry that\nyou set overrides the preset. An unknown name, a wrong type and a value "
      "out of range are errors. A blank\ncell under a preset means the default.\n\n"
      "Some defaults adapt to the problem, but a value that you give is obeyed, even if it is the default. "
      "A list that names most\nparameters counts as a printed one, and there only the entries that differ "
      "from "
      "their defaults count as given.\n\n"
      "Only `smoother: params` and the smoothers that are not built in need Ifpack2, and so the Trilinos "
      "interface or the command.\n\n## The usual parameters\n\nMost problems need none of them.\n\n" +
      head;
  std::string others = "\n## Details of the method\n\n" + head;
  for (auto item = defaults.begin(); item != defaults.end(); ++item) {
    const std::string& name = defaults.name(item);
    const std::string value = text(defaults.entry(item));
    const auto unlessDefault = [&](const ParameterList& list) {
      return text(list.getEntry(name)) == value ? "" : text(list.getEntry(name));
    };
    const std::string description = defaults.entry(item).docString();
    std::smatch parts;
    std::regex_match(description, parts, std::regex("(.*?)(?: Allowed: (?:an? \\w+ from )?(.*)\\.)?"));
    (usual.count(name) > 0 ? page : others) +=
        concat("| `", name, "` | ", value, " | ", unlessDefault(paper), " | ", unlessDefault(twoGrid), " | ",
               parts[2], " | ", parts[1], " |\n");
  }
  return page + others;
}

TEST(SerialParameters, TheReferencePageIsCurrent) {
  std::ofstream("parameters.md") << parameterReference();
  EXPECT_TRUE(contentOf(LOXOS_SOURCE_DIR "/docs/parameters.md") == parameterReference())
      << "Copy test/parameters.md from the build folder to docs/.";
}

TEST(SerialParameters, TheListsOfEarlierReleasesStillReadWhole) {
  const std::string folder = LOXOS_SOURCE_DIR "/test/io/stored/";
  for (const ParameterList& stored : {readParameterFile(openFile(folder + "parameters-0.1.xml")),
                                      readParameterFile(openFile(folder + "parameters-65efd97.xml")),
                                      readYamlFile(openFile(folder + "parameters-65efd97.yaml"))}) {
    const ParameterList complete = completeParameters(stored);
    EXPECT_GT(stored.numParams(), 30);
    for (auto item = stored.begin(); item != stored.end(); ++item) {
      EXPECT_TRUE(stored.entry(item).isList() ||
                  stored.entry(item).getAny() == complete.getEntry(stored.name(item)).getAny())
          << stored.name(item);
    }
  }
}

}  // namespace
}  // namespace Loxos::Testing
