#include <zlib.h>

#include <filesystem>

#include "io/Markup.hpp"
#include "io/MatrixMarket.hpp"
#include "io/MatrixMarketParser.hpp"
#include "support/Fixtures.hpp"

namespace Loxos::Testing {
namespace {

const std::string banner = "%%MatrixMarket matrix coordinate real symmetric\n";
const std::string smallFile = banner + "% a comment\n3 3 5\n1 1 4\n2 1 -1.5\n2 2 400\n3 2 -2\n3 3 6\n";

void expectSmallMatrix(const std::string& path) {
  const std::vector<RowEntries> rows{{{1, 4}, {2, -1.5}}, {{1, -1.5}, {2, 400}, {3, -2}}, {{2, -2}, {3, 6}}};
  const auto A = readMatrix(path, world());
  EXPECT_EQ(A->getGlobalNumRows(), 3U);
  for (int i = 0; i < localSize(*A->getRowMap()); ++i) {
    RowEntries row = rowOf(*A, i);
    std::sort(row.begin(), row.end());
    EXPECT_EQ(row, rows[A->getRowMap()->getGlobalElement(i) - 1]);
  }
}

std::string gzipped(const ScratchFolder& folder, const std::string& text) {
  if (world()->getRank() == 0) {
    gzFile file = gzopen(folder.path("packed").c_str(), "wb");
    gzputs(file, text.c_str());
    gzclose(file);
  }
  return folder.read("packed");
}

TEST(MatrixMarket, EveryWayOfSavingOneMatrixReadsAlike) {
  const ScratchFolder folder;
  for (const std::string& bytes :
       {smallFile,
        "\xef\xbb\xbf" + smallFile,
        asUtf16(smallFile, false),
        asUtf16(smallFile, true),
        asUtf16(smallFile, false).substr(2),
        replaced(smallFile, "\n", "\r\n"),
        replaced(smallFile, "\n", "\r"),
        replaced(smallFile, "\n", " \n\n"),
        replaced(smallFile, " ", "\t"),
        smallFile.substr(0, smallFile.size() - 1),
        "\n  " + smallFile.substr(1),
        smallFile + "\x1a",
        replaced(smallFile, "matrix coordinate real symmetric", "MATRIX Coordinate REAL Symmetric"),
        replaced(smallFile, "a comment", "Universit\xe4t"),
        replaced(smallFile, "400", "+4.0D+02"),
        replaced(smallFile, "400", ".4+003"),
        replaced(smallFile, "2 1 -1.5", "1.0 2e0 -1.5 % upper"),
        replaced(replaced(smallFile, "3 3 5", "3 3 6"), "400", "100\n2 2 300"),
        std::string("%%MatrixMarket matrix array real symmetric\n3 3\n4\n-1.5\n0\n400\n-2\n6\n"),
        std::string("%%MatrixMarket matrix array real general\n3 3\n4\n-1.5\n0\n-1.5\n400\n-2\n0\n-2\n6\n"),
        gzipped(folder, smallFile)}) {
    SCOPED_TRACE(bytes);
    expectSmallMatrix(folder.write("a matrix.mtx", bytes));
  }
}

TEST(SerialMatrixMarket, ALastValueThatMayBeCutIsReadWithAWarning) {
  const ScratchFolder folder;
  const auto warningFor = [&](const std::string& bytes) {
    testing::internal::CaptureStderr();
    expectSmallMatrix(folder.write("A.mtx", bytes));
    return testing::internal::GetCapturedStderr();
  };
  expectPhrases(warningFor(smallFile.substr(0, smallFile.size() - 1)),
                {"A.mtx, line 8", "may be cut off", "\"6\""});
  EXPECT_EQ(warningFor(smallFile), "");
  EXPECT_EQ(warningFor(smallFile + "% the end"), "");
}

TEST(MatrixMarket, ADecimalCommaLocaleChangesNothing) {
  struct Comma : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\1"; }
  };
  const ScratchFolder folder;
  const std::locale before = std::locale::global(std::locale(std::locale::classic(), new Comma));
  OutputFile file(folder.path("again.mtx"), MPI_COMM_WORLD);
  writeMatrix(file, *readMatrix(folder.write("a.mtx", smallFile), world()));
  expectSmallMatrix(folder.path("again.mtx"));
  std::locale::global(before);
}

TEST(MatrixMarket, AFaultNamesTheFileTheLineAndTheCause) {
  const ScratchFolder folder;
  const std::string packed = gzipped(folder, smallFile);
  for (const auto& [bytes, line, cause] : std::vector<std::tuple<std::string, std::string, std::string>>{
           {"", "line 1", "empty"},
           {"1,2,3\n", "line 1", "begins with"},
           {replaced(smallFile, "real", "pattern"), "line 1", "no values"},
           {replaced(smallFile, "real", "complex"), "line 1", "in its real form"},
           {replaced(smallFile, "3 3 6\n", ""), "line 7", "cut off after 4 of its 5"},
           {replaced(smallFile, "3 3 6\n", "3 3"), "line 8", "cut off"},
           {smallFile + "1 1 1\n", "line 9", "more entries"},
           {replaced(smallFile, "3 2 -2", "4 2 -2"), "line 7", "row \"4\" is not in the range 1 to 3"},
           {replaced(smallFile, "3 2 -2", "3 0 -2"), "line 7", "counts from 1"},
           {replaced(smallFile, "-1.5", "-1,5"), "line 5", "decimal point"},
           {replaced(smallFile, "400", "4e"), "line 6", "not a number"},
           {replaced(smallFile, "400", "nan"), "line 6", "NaN"},
           {replaced(smallFile, "400", "1e999"), "line 6", "Inf"},
           {replaced(smallFile, "3 3 5", "3 3 99999999999"), "line 3", "more than the file can hold"},
           {replaced(smallFile, "3 3 5", "9999999999999 9999999999999 5"), "line 3", "limit"},
           {replaced(smallFile, "3 3 5", "2000000000 2000000000 5"), "line 3", "most of them empty"},
           {replaced(smallFile, "3 3 5", "-3 3 5"), "line 3", "whole number"},
           {replaced(replaced(smallFile, "symmetric", "general"), "3 3 5", "3 4 5"), "line 3", "not square"},
           {"%%MatrixMarket matrix array real general\n99999999999 99999999999\n1\n", "line 2",
            "more than the file can hold"},
           {packed.substr(0, packed.size() - 12), "line", "cut off"},
           {replaced(smallFile, "3 2 -2", "1 2 -1.5"), "(1, 2)", "mirror image"}}) {
    const std::string path = folder.write("bad.mtx", bytes);
    expectError([&] { readMatrix(path, world()); }, {cause, line, "bad.mtx"});
  }
  expectError([&] { readMatrix(folder.path("absent.mtx"), world()); }, {"absent.mtx", "No such file"});
  expectError([&] { readMatrix(folder.path(""), world()); }, {"a folder"});
}

TEST(SerialMatrixMarket, LineEndingsAreCountedAcrossReadBuffers) {
  for (const int padding : {0, 1, 2}) {
    std::string text = banner + '%' + std::string(padding, 'x') + "\r\n";
    for (int line = 0; line < 30000; ++line) {
      text += "%\r\n";
    }
    expectError([&] { MatrixMarketParser(memorySource("long", text + "oops\r\n")); }, {"line 30003"});
  }
}

TEST(SerialMatrixMarket, ACharacterOfUtf16MayStraddleTwoReadBuffers) {
  using namespace std::string_literals;
  std::string bytes = "\xff\xfe";
  std::string expected;
  for (int k = 0; k < 20000; ++k) {
    bytes += "\x35\xd8\x65\xdc";
    expected += "\xf0\x9d\x91\xa5";
  }
  TextReader reader(memorySource("wide", bytes + "\x35\xd8x\0"s));  // and half a character
  EXPECT_TRUE(reader.nextLine() == expected + "?x");
}

TEST(MatrixMarket, RightHandSidesAsArrayOrCoordinate) {
  const ScratchFolder folder;
  const auto map = Teuchos::rcp(new const Map(3, 1, world()));
  const auto dense = readVectors(
      folder.write("b.mtx", "%%MatrixMarket matrix array integer general\n3 2\n3\n0\n4\n0\n7\n0\n"), map);
  const auto sparse = readVectors(
      folder.write("b.mtx", "%%MatrixMarket matrix coordinate real general\n3 2 3\n2 2 7\n1 1 3\n3 1 4\n"),
      map);
  EXPECT_EQ(normsOf(*dense), (std::vector<double>{5, 7}));
  EXPECT_EQ(relativeDifference(*sparse, *dense), 0);
  expectError([&] { readVectors(folder.path("b.mtx"), Teuchos::rcp(new const Map(4, 1, world()))); },
              {"3 rows", "has 4"});
}

TEST(MatrixMarket, WhatIsWrittenReadsBackExactlyAcrossSeveralBatches) {
  const ScratchFolder folder;
  const auto A = model("unstructured", 200);
  const auto x = randomVectors(A->getDomainMap(), 2, 0);
  OutputFile matrixFile(folder.path("A.mtx"), MPI_COMM_WORLD);
  OutputFile vectorFile(folder.path("x.mtx"), MPI_COMM_WORLD);
  writeMatrix(matrixFile, *A);
  writeVectors(vectorFile, *x);
  const auto B = readMatrix(folder.path("A.mtx"), world());
  EXPECT_EQ(normsOf(*applied(*B, *readVectors(folder.path("x.mtx"), B->getDomainMap()))),
            normsOf(*applied(*A, *x)));
}

TEST(OutputFiles, AppearWholeOrNotAtAll) {
  const ScratchFolder folder;
  const std::string path = folder.write("result", "old");
  {
    OutputFile abandoned(path, MPI_COMM_WORLD);
    abandoned.writeInTurn("half");
    EXPECT_EQ(folder.read("result"), "old");
  }
  EXPECT_EQ(folder.numFiles(), 1);
  OutputFile file(path, MPI_COMM_WORLD);
  file.writeInTurn(std::to_string(world()->getRank()));
  file.commit();
  EXPECT_EQ(folder.read("result"), std::string("0123456789").substr(0, world()->getSize()));
  EXPECT_EQ(folder.numFiles(), 1);
  expectError([&] { const OutputFile lost(folder.path("absent/result"), MPI_COMM_WORLD); },
              {"cannot write", "No such file"});
  expectError([&] { const OutputFile lost(folder.path(""), MPI_COMM_WORLD); }, {"Is a directory"});
  expectError([] { OutputFile("/dev/full", MPI_COMM_WORLD).commit("text"); }, {"No space"});
}

TEST(SerialMarkup, TextStaysText) {
  EXPECT_EQ(escapeMarkup("<a href=\"x\">&\x01 \xc3\xa4 \xe4 \xed\xa0\x80"),
            "&lt;a href=&quot;x&quot;&gt;&amp;? \xc3\xa4 ? \?\?\?");
}

}  // namespace
}  // namespace Loxos::Testing
