#include "driver/RunLoxos.hpp"
#include "io/MatrixMarket.hpp"

namespace Loxos::Testing {
namespace {

class RealData : public testing::Test {
 protected:
  void SetUp() override {
    const char* folder = std::getenv("LOXOS_TEST_DATA");
    if (folder == nullptr || *folder == '\0') {
      GTEST_SKIP() << "LOXOS_TEST_DATA is not set";
    }
    folder_ = folder;
  }

  std::string matrix(const std::string& name) const { return folder_ + "/matrices/" + name + ".mtx.gz"; }
  std::string fault(const std::string& name) const { return folder_ + "/faults/" + name + ".mtx.gz"; }
  std::string form(const std::string& name) const { return folder_ + "/matrix-market-forms/" + name; }

  /// By multigrid, also where the default would factorise.
  void expectSolved(std::vector<std::string> arguments, double mostIterations) const {
    arguments.insert(arguments.end(), {"--set", "coarse: max fill=0"});
    const auto report = reportOf(arguments);
    EXPECT_LE(report["relative_residual"], 1e-8) << arguments[0];
    EXPECT_LE(report["iterations"], mostIterations) << arguments[0];
  }

 private:
  std::string folder_;
};

class SlowRealData : public RealData {};

// The counts are those of BoomerAMG 2.26 under hypre's own CG on one rank, to 1e-8 with a random right-hand
// side, at the better of the settings "default" and "strength 0.5" of loxos-benchmark. Where an earlier
// measurement was lower, by 1, that count stands.
TEST_F(RealData, MultigridIsNearHypresBestIterationCounts) {
  const std::map<std::string, int> hypre{{"cyl3_rotated_aniso", 31},
                                         {"spe10_layers84_85", 11},
                                         {"naca0012_rans_laplace", 11},
                                         {"rae2822_laplace", 8},
                                         {"aft01", 26},
                                         {"bcsstk16", 30},
                                         {"ani4", 16},
                                         {"nos7", 10},
                                         {"pyamg_bar", 34},
                                         {"shallow_water1", 6}};
  for (const auto& [name, iterations] : hypre) {
    // nos7's condition number of 2e9 leaves a random right-hand side no residual of 1e-8 to reach.
    expectSolved({matrix(name), name == "nos7" ? "--timers" : "--random-rhs"},
                 std::min(1.3 * iterations + 2, 40.0));
  }
  expectSolved({matrix("anisotropic3d7816")}, 1.3 * 67 + 2);
}

TEST_F(RealData, ThePaperPresetSolvesTheSmallDiffusionProblems) {
  if (world()->getSize() > 2) {
    GTEST_SKIP() << "it is slow with more ranks than cores";
  }
  for (const char* name : {"ani4", "rae2822_laplace"}) {
    expectSolved({matrix(name), "--preset", "paper"}, 40);
  }
}

TEST_F(SlowRealData, ThePaperPresetSolvesTheLargeDiffusionProblems) {
  for (const char* name : {"spe10_layers84_85", "cyl3_rotated_aniso"}) {
    expectSolved({matrix(name), "--preset", "paper"}, 40);
  }
}

TEST_F(RealData, CutsThroughAnUnstructuredMeshDoNotRaiseTheComplexity) {
  EXPECT_LT(reportOf({matrix("cyl3_rotated_aniso")})["operator_complexity"], 2.4) << "one rank has 2.3";
}

TEST_F(RealData, SingularAndNegativeDefiniteMatrices) {
  for (const char* name : {"spe10_layer85_neumann", "bcspwr10_laplacian", "sherman1"}) {
    expectSolved({matrix(name)}, 15);
  }
  expectPhrases(reportOf({matrix("bcspwr10_laplacian"), "--random-rhs"}, missedGoal)["out"],
                {"not in its range"});
}

TEST_F(RealData, MatricesAsAssemblersAndNeumannCodesLeaveThem) {
  expectSolved({fault("one-sided"), "--random-rhs"}, 10);
  for (const std::string name : {"neumann-rounded-rhs", "neumann-bubbles", "huge-rhs", "penalty-values"}) {
    expectSolved({fault(name), "--rhs", fault(name + ".rhs")}, 13);
  }
}

TEST_F(RealData, MatricesThatAreNotSymmetricForEverydayReasons) {
  for (const std::string& file : {fault("negative-identity-rows"), fault("stretched-differences"),
                                  fault("constraint-rows"), matrix("orsirr_1")}) {
    expectSolved({file, "--random-rhs"}, 10);
  }
}

TEST_F(RealData, MatricesThatOnlyLookSymmetricOrEasy) {
  expectSolved({fault("density-rows"), "--rhs", fault("density-rows.rhs")}, 9);
  expectSolved({fault("density-inclusion"), "--random-rhs"}, 10);
  expectSolved({fault("hidden-flow"), "--random-rhs"}, 25);
  expectSolved({fault("small-world"), "--random-rhs"}, 40);
  const auto report = reportOf({fault("curl-curl"), "--random-rhs", "--set", "coarse: max fill=0"});
  const bool isBound = report["prediction_is_lower_bound"];
  const double ratio = report["predicted_iterations"].get<double>() / report["iterations"].get<double>();
  EXPECT_LE(ratio, isBound ? 1 : 2);
  EXPECT_TRUE(isBound || ratio >= 0.5) << ratio;
  const AllowFactorisation allowed;
  const auto walker = reportOf({fault("walker"), "--rhs", fault("walker.rhs")});
  EXPECT_LE(walker["relative_residual"], 1e-8);
  EXPECT_LE(walker["iterations"], 20);
}

TEST_F(RealData, LensesOfSandAreSolvedByEveryMethod) {
  const AllowFactorisation allowed;
  const ScratchFolder folder;
  const auto map = readMatrix(fault("lenses"), world())->getDomainMap();
  MultiVector ones(map, 1);
  ones.putScalar(1);
  for (const char* method : {"cg", "gmres"}) {
    reportOf({fault("lenses"), "--rhs", fault("lenses.rhs"), "--krylov", method, "--solution",
              folder.path("x.mtx")});
    EXPECT_LT(relativeDifference(*readVectors(folder.path("x.mtx"), map), ones), 1e-3) << method;
  }
}

TEST_F(RealData, TokamakJacobiansByMultigridAlone) {
  for (const auto& [name, tolerance, mostIterations] :
       {std::tuple<std::string, const char*, int>{"inward-pinch", "1e-8", 25},
        {"flow-cells", "1e-5", 35},
        {"newton-p3", "1e-6", 40}}) {
    const auto report = reportOf(
        {fault(name), "--rhs", fault(name + ".rhs"), "--tol", tolerance, "--set", "coarse: max fill=0"});
    EXPECT_LE(report["iterations"], mostIterations) << name;
    EXPECT_LE(report["operator_complexity"], 5) << name;
  }
}

TEST_F(RealData, ReuseTakesTheSecondOfTwoPicardMatrices) {
  const auto M = createPreconditioner(readMatrix(fault("picard-first"), world()),
                                      with({"coarse: max fill=0", "reuse: type=interpolation"}));
  const auto A = readMatrix(fault("picard-second"), world());
  M->setMatrix(A);
  M->compute();
  MultiVector x(A->getDomainMap(), 1);
  const auto result = M->solve(*readVectors(fault("picard-second.rhs"), A->getDomainMap()), x, {1e-6, 60});
  EXPECT_TRUE(result.converged) << result.failure;
}

TEST_F(RealData, MatricesOutsideTheScopeAreRefused) {
  expectBadInput({"solve", matrix("pyamg_helmholtz_2D_real")}, {"indefinite"});
  expectBadInput({"solve", matrix("tumorAntiAngiogenesis_2")}, {"global row"});
}

TEST_F(RealData, EveryFormOfFileReadsRight) {
  const auto timesOnes = [&](const std::string& name) {
    const auto A = readMatrix(form(name), world());
    MultiVector ones(A->getDomainMap(), 1);
    ones.putScalar(1);
    return innerProduct(ones, *applied(*A, ones));
  };
  for (const auto& [name, sum] : std::map<std::string, double>{{"integer_laplacian.mtx", 40},
                                                               {"array_general.mtx", 3},
                                                               {"array_symmetric.mtx", 204},
                                                               {"uppercase_banner.mtx", 33.335},
                                                               {"blank_lines.mtx", 33.335},
                                                               {"crlf.mtx", 33.335},
                                                               {"banner_leading_spaces.mtx", 3},
                                                               {"banner_one_percent.mtx", 3},
                                                               {"duplicates.mtx", 120},
                                                               {"upper_triangle_symmetric.mtx", 24},
                                                               {"gzipped.mtx.gz", 3},
                                                               {"padded_pts5ldd03.mtx", 3840},
                                                               {"derived_fortran_D.mtx", 3840},
                                                               {"derived_upper_spd.mtx", 3840},
                                                               {"derived_duplicates_spd.mtx", 3840}}) {
    EXPECT_NEAR(timesOnes(name), sum, 1e-9) << name;
  }
  expectBadInput({"solve", form("pattern_symmetric.mtx")}, {"no values"});
}

}  // namespace
}  // namespace Loxos::Testing
