#include "driver/RunLoxos.hpp"
#include "io/MatrixMarket.hpp"

namespace Loxos::Testing {
namespace {

/// samples/README.md says what wrote each, and what they hold.
std::string sample(const std::string& name) {
  return LOXOS_SOURCE_DIR "/test/io/samples/" + name;
}

TEST(CommandFormats, FilesOfPetscHypreAndSuiteSparseGiveTheKnownSolution) {
  const ScratchFolder folder;
  for (const auto& [matrix, rhs] : {std::pair{"petsc32", "petsc32"},
                                    {"petsc64", "petsc64"},
                                    {"petsc64", "petsc32-dense"},
                                    {"petsc32", "petsc32-block"},
                                    {"long-gnu.tar.gz", "petsc32"},
                                    {"long-pax.tar.gz", "petsc32"},
                                    {"long-ustar.tar.gz", "petsc32"},
                                    {"hypre", "hypre-b"},
                                    {"hypre.00000", "petsc32"},
                                    {"line.tar.gz", "line.tar.gz"}}) {
    reportOf({sample(matrix), "--rhs", sample(rhs), "--solution", folder.path("x.mtx")});
    const auto map = readMatrix(sample(matrix), world())->getDomainMap();
    const auto x = readVectors(folder.path("x.mtx"), map);
    EXPECT_EQ(x->getGlobalLength(), 6U);
    for (std::size_t c = 0; c < x->getNumVectors(); ++c) {
      for (int i = 0; i < localSize(*map); ++i) {
        EXPECT_NEAR(x->getData(c)[i], static_cast<double>((c + 1) * map->getGlobalElement(i)), 1e-6)
            << matrix << ' ' << rhs;
      }
    }
  }
}

TEST(CommandFormats, DamageIsNamed) {
  const ScratchFolder folder;
  const std::string petsc = contentOf(sample("petsc32"));
  const auto expectRefusal = [&](const std::string& name, const std::string& bytes, const char* phrase) {
    expectBadInput({"solve", folder.write(name, bytes)}, {phrase});
  };
  expectRefusal("short", petsc.substr(0, 100), "cut off");
  expectRefusal("shorter", petsc.substr(0, 10), "cut off");
  expectRefusal("huge", petsc.substr(0, 12) + "\x7f" + petsc.substr(13), "more than the file can hold");
  expectRefusal("vector", petsc.substr(232), "--rhs");
  expectRefusal("complex", petsc.substr(0, 232) + std::string(128, '\0'), "complex numbers");
  expectBadInput({"solve", sample("hypre"), "--rhs", folder.write("alone", petsc.substr(0, 232))},
                 {"no vector"});

  const std::string first = contentOf(sample("hypre.00000"));
  expectRefusal("half.00000", first, "later rank missing");
  folder.write("cut.00001", contentOf(sample("hypre.00001")));
  expectRefusal("cut.00000", first.substr(0, first.size() - 3), "cut off");
  expectRefusal("wide.00000", "0 999999999 0 999999999\n", "more than the files can hold");
  expectRefusal("cut.tar.gz", contentOf(sample("line.tar.gz")).substr(0, 150), "cut off");
  std::string archive = contentOf(sample("line.tar.gz"));
  archive[archive.size() - 8] ^= 1;  // in gzip's checksum
  expectRefusal("flipped.tar.gz", archive, "damaged");
}

TEST(CommandFormats, AHypreFileThatHasLostItsLastLineIsRefused) {
  const ScratchFolder folder;
  const std::array parts{contentOf(sample("hypre.00000")), contentOf(sample("hypre.00001"))};
  const auto withoutLastLine = [](const std::string& text) {
    return text.substr(0, text.rfind('\n', text.size() - 2) + 1);
  };
  for (const int cut : {0, 1}) {
    folder.write("A.00000", cut == 0 ? withoutLastLine(parts[0]) : parts[0]);
    folder.write("A.00001", cut == 1 ? withoutLastLine(parts[1]) : parts[1]);
    expectBadInput({"solve", folder.path("A")}, {"the last of its file", "seems cut off"});
  }
  // An explicit zero, a Dirichlet row, and a pattern that is unsymmetric elsewhere too.
  folder.write("A.00001", withoutLastLine(parts[1]) + "5 4 0\n");
  reportOf({folder.path("A")});
  folder.write("A.00001", replaced(withoutLastLine(parts[1]), "5 5 4.", "5 5 1."));
  reportOf({folder.path("A")});
  folder.write("A.00001", withoutLastLine(parts[1]) + "4 0 -0.5\n");
  reportOf({folder.path("A")});
}

TEST(CommandFormats, OtherFormatsAreNamedWithTheLineThatConvertsThem) {
  expectBadInput({"solve", sample("line.mat")}, {"MATLAB", "scipy.io.loadmat"});
  expectBadInput({"solve", sample("line.npz")}, {"NumPy", "scipy.sparse.load_npz"});
  expectBadInput({"solve", sample("line.npy")}, {"NumPy", "numpy.load"});
  expectBadInput({"solve", sample("line.rua")}, {"Harwell-Boeing", "hb_read"});
}

TEST(CommandFormats, YamlListsWithAndWithoutATitle) {
  const ScratchFolder folder;
  for (const char* text :
       {"%YAML 1.1\n---\nANONYMOUS:\n  max levels: 2\n  \"coarse: max size\": 10\n...\n",
        "# two\r\nmax levels: 2\r\n'cycle: work ratio': 1\r\n",
        "Loxos:\n  max levels: 2\n  'test vectors: anchor': true\nBelos:\n  Convergence Tolerance: 1e-6\n"}) {
    EXPECT_EQ(
        reportOf({"--gallery", "fe", "--size", "40", "--params", folder.write("p.yaml", text)})["levels"]
            .size(),
        2U)
        << text;
  }
  expectBadInput({"parameters", "--params", folder.write("p.yml", "coarse: max size: 3\n")},
                 {"malformed YAML", "quotes"});
}

TEST(CommandFormats, AGoodInitialGuessSavesIterations) {
  const ScratchFolder folder;
  const auto solveTo = [&](const char* tolerance, const char* option) {
    return reportOf({"--gallery", "fe", "--size", "40", "--tol", tolerance, option,
                     folder.path("x.mtx")})["iterations"]
        .get<int>();
  };
  const int whole = solveTo("1e-8", "--solution");
  EXPECT_EQ(solveTo("1e-8", "--initial-guess"), 0);
  const int half = solveTo("1e-4", "--solution");
  EXPECT_LE(half + solveTo("1e-8", "--initial-guess"), whole + 2);
  expectBadInput({"solve", sample("hypre"), "--initial-guess", sample("petsc32-dense")}, {"has 2 columns"});
}

}  // namespace
}  // namespace Loxos::Testing
