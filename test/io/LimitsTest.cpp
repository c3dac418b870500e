#include <sys/wait.h>
#include <unistd.h>
#include <zlib.h>

#include <csignal>
#include <cstring>

#include "driver/RunLoxos.hpp"
#include "io/MatrixMarket.hpp"
#include "support/Text.hpp"

namespace Loxos::Testing {
namespace {

const std::string diagonalMatrix = "%%MatrixMarket matrix coordinate real general\n2 2 2\n1 1 2\n2 2 4\n";

std::string repeated(const std::string& text, std::size_t count) {
  std::string all;
  for (std::size_t k = 0; k < count; ++k) {
    all += text;
  }
  return all;
}

/// A gzip file may consist of many members, so only one megabyte need be compressed.
std::string gzipBomb(const ScratchFolder& folder, const std::string& head, const std::string& unit,
                     std::size_t megabytes) {
  const auto packed = [&](const std::string& text) {
    gzFile file = gzopen(folder.path("member").c_str(), "wb");
    gzwrite(file, text.data(), static_cast<unsigned>(text.size()));
    gzclose(file);
    return folder.read("member");
  };
  return folder.write("bomb.gz",
                      packed(head) + repeated(packed(repeated(unit, 1'000'000 / unit.size())), megabytes));
}

TEST(SerialLimits, DeepOrLongParameterFilesAreRefusedBeforeTheyAreParsed) {
  const ScratchFolder folder;
  const auto expectRefusal = [&](const char* name, const std::string& text, const char* phrase) {
    expectBadInput({"parameters", "--params", folder.write(name, text)}, {phrase});
  };
  for (const char* tag : {"<a>", "<a b='/>'>", "<a b=\"'/>\" >"}) {
    expectRefusal("p.xml", repeated(tag, 900'000 / std::strlen(tag)), "nested over 64");
  }
  expectRefusal("p.yaml", "a: " + repeated("{a: ", 3000) + repeated("}", 3000), "nested over 64");
  expectRefusal("p.yaml", "a:\n" + repeated("  [\n", 3000), "nested over 64");
  expectRefusal("p.yaml", "a: " + repeated("x", 900'000), "over 32 kB");
  expectRefusal("p.yaml", "a: |\n" + repeated("  x\n", 200'000), "over 32 kB");
  const std::string commented = repeated("# {{ a long remark\n", 10'000) + "max levels: 3\n";
  EXPECT_EQ(loxos({"parameters", "--params", folder.write("p.yaml", commented)}).status, success);
}

TEST(SerialLimits, AGzipFileThatExpandsWithoutEndIsRefused) {
  const ScratchFolder folder;
  const std::string head = "%%MatrixMarket matrix coordinate real general\n1000000 1000000 300000000\n";
  for (const char* unit : {" \n", "% remark\n", "1 1 1\n", "1 1 1\n2 2 1\n"}) {
    expectBadInput({"solve", gzipBomb(folder, head, unit, 4000)}, {"expands over 100 times"});
  }
  expectBadInput({"solve", gzipBomb(folder, head, std::string(1, '\0'), 4000)}, {"not a text file"});
}

TEST(SerialLimits, AConstantVectorMayCompressAsWellAsItLikes) {
  const ScratchFolder folder;
  const std::string path = gzipBomb(folder, "%%MatrixMarket matrix array real general\n100000 16\n",
                                    "1.000000000000000000e+00\n", 40);
  EXPECT_EQ(readVectors(path, Teuchos::rcp(new const Map(100'000, 1, world())))->getVector(15)->norm1(),
            100'000);
}

TEST(SerialOutputs, ASignalLeavesNoDraft) {
  const ScratchFolder folder;
  OutputFile file(folder.path("x.mtx"), MPI_COMM_SELF);
  const pid_t child = fork();
  if (child == 0) {
    file.writeOnce("half");
    _exit(folder.numFiles() == 1 ? std::raise(SIGTERM) : 1);
  }
  int status = 0;
  waitpid(child, &status, 0);
  EXPECT_TRUE(WIFSIGNALED(status) && WTERMSIG(status) == SIGTERM);
  EXPECT_EQ(folder.numFiles(), 0);
}

TEST(CommandOutputs, NoneOverwritesAnInputOrAnother) {
  const ScratchFolder folder;
  const std::string A = folder.write("A0.mtx", diagonalMatrix);
  const std::string x = folder.path("x");
  expectBadInput({"solve", A, "--solution", folder.path("./A0.mtx")}, {"would overwrite", "the matrix"});
  expectBadInput({"solve", A, "--solution", x, "--report", x}, {"--report would overwrite", "--solution"});
  expectBadInput({"solve", A, "--rhs", x, "--slow-modes", x}, {"the right-hand side"});
  expectBadInput({"solve", A, "--hierarchy", folder.path("")}, {"--hierarchy would overwrite"});
  expectBadInput({"solve", folder.path("ij"), "--solution", folder.write("ij.00001", "")},
                 {"would overwrite"});
  expectBadInput({"plot", "stencil", A, "-o", A}, {"would overwrite"});
  EXPECT_EQ(folder.read("A0.mtx"), diagonalMatrix);
  EXPECT_EQ(loxos({"solve", A, "--solution", x, "--report", "/dev/null", "--slow-modes", "/dev/null",
                   "--slow-mode-count", "1"})
                .status,
            success);
  EXPECT_EQ(loxos({"solve", A, "--solution", x, "--initial-guess", x}).status, success);
}

TEST(CommandOutputs, AFailedWriteToStandardOutputIsAnError) {
  const std::array argv{"loxos", "parameters"};
  std::ostream full(nullptr);
  std::ostringstream errors;
  EXPECT_EQ(runLoxos(2, argv.data(), world(), full, errors), badInput);
  expectPhrases(errors.str(), {"standard output"});
}

TEST(CommandOutputs, ControlCharactersInNamesDoNotReachTheTerminal) {
  const ScratchFolder folder;
  const std::string name = "\x1b[2J\n\xc2\x9b\xc3\xa9.mtx";
  expectBadInput({"solve", folder.path(name)}, {"?[2J??\xc3\xa9.mtx"});
  expectPhrases(loxos({"solve", folder.write(name, diagonalMatrix)}).out, {"?[2J??\xc3\xa9.mtx"});
}

TEST(CommandOutputs, SlowModesAreWrittenInTheOrderOfTheFile) {
  // With no coarse level, the smoother is slow only round row 301, where there is no mass.
  std::string text = "%%MatrixMarket matrix coordinate real symmetric\n2000 2000 3999\n";
  for (int i = 1; i <= 2000; ++i) {
    text += concat(i, ' ', i, std::abs(i - 301) < 10 ? " 2\n" : " 12\n",
                   i > 1 ? concat(i, ' ', i - 1, " -1\n") : "");
  }
  const ScratchFolder folder;
  const std::string A = folder.write("A.mtx", text);
  reportOf({A, "--set", "max levels=1", "--set", "coarse: max direct size=0", "--slow-modes",
            folder.path("modes.mtx")});
  const auto modes = readVectors(folder.path("modes.mtx"), readMatrix(A, world())->getDomainMap());
  EXPECT_EQ(modes->getNumVectors(), 4U);
  if (world()->getRank() == 0) {
    EXPECT_GT(modes->getData(0)[300], 0.9);
  }
}

}  // namespace
}  // namespace Loxos::Testing
