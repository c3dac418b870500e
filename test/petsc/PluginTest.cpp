#include <loxos.h>
#include <loxos_petsc.h>
#include <petsc/private/vecimpl.h>
#include <petscksp.h>

#include <Loxos_Error.hpp>
#include <cmath>
#include <cstring>
#include <fstream>
#include <iterator>

#include "gallery/Problems.hpp"
#include "support/Checks.hpp"
#include "support/PretendedGpu.hpp"

namespace Loxos::Testing {
namespace {

using Tools::GalleryChoice;

std::string firstMessage;

PetscErrorCode remember(MPI_Comm /*comm*/, int /*line*/, const char* /*function*/, const char* /*file*/,
                        PetscErrorCode code, PetscErrorType type, const char* message, void* /*context*/) {
  firstMessage = type == PETSC_ERROR_INITIAL ? message : firstMessage;
  return code;
}

void ok(PetscErrorCode code) {
  if (code != 0) {
    throw Error(firstMessage);
  }
}

/// What `write` prints on rank 0, on all ranks.
std::string printedBy(const std::function<PetscErrorCode(PetscViewer)>& write) {
  int ranks = 0;
  MPI_Comm_size(PETSC_COMM_WORLD, &ranks);
  const std::string path = "petsc-view-" + std::to_string(ranks) + ".txt";
  PetscViewer viewer = nullptr;
  ok(PetscViewerASCIIOpen(PETSC_COMM_WORLD, path.c_str(), &viewer));
  ok(write(viewer));
  ok(PetscViewerDestroy(&viewer));
  MPI_Barrier(PETSC_COMM_WORLD);
  std::ifstream file(path);
  std::string text(std::istreambuf_iterator<char>(file), {});
  MPI_Barrier(PETSC_COMM_WORLD);
  return text;
}

/// A gallery problem under a KSP with options of its own.
class System {
 public:
  System(const GalleryChoice& choice, const std::string& options, MatType type = MATAIJ,
         MPI_Comm comm = PETSC_COMM_WORLD, const RowFiller& change = {})
      : problem_(Tools::galleryProblem(choice)) {
    ok(PetscOptionsClear(nullptr));
    ok(PetscOptionsInsertString(
        nullptr,
        ("-a_ksp_type cg -a_ksp_rtol 1e-9 -a_ksp_norm_type unpreconditioned -a_pc_type loxos " + options)
            .c_str()));
    const auto size = static_cast<PetscInt>(problem_.numRows);
    ok(MatCreate(comm, &A));
    ok(MatSetSizes(A, PETSC_DECIDE, PETSC_DECIDE, size, size));
    ok(MatSetBlockSize(A, problem_.numEquations));
    ok(MatSetType(A, MATAIJ));
    ok(MatSeqAIJSetPreallocation(A, 81, nullptr));
    ok(MatMPIAIJSetPreallocation(A, 81, nullptr, 81, nullptr));
    fill(change);
    if (std::strcmp(type, MATAIJ) != 0) {
      ok(MatSetOption(A, MAT_SYMMETRIC, PETSC_TRUE));
      ok(MatConvert(A, type, MAT_INPLACE_MATRIX, &A));
    }
    ok(KSPCreate(comm, &ksp));
    ok(KSPSetOptionsPrefix(ksp, "a_"));
    ok(KSPSetOperators(ksp, A, A));
    ok(KSPGetPC(ksp, &pc));
  }

  ~System() {
    static_cast<void>(KSPDestroy(&ksp));
    static_cast<void>(MatDestroy(&A));
  }
  System(const System&) = delete;
  System& operator=(const System&) = delete;

  /// Of CG or GMRES to a true residual of 1e-8, for a right-hand side in the range. It throws NotConverged.
  int iterations() {
    Vec x = vectorOf([](long long id) { return std::sin(static_cast<double>(id * id)); });
    Vec b = vectorOf([](long long) { return 0.0; });
    ok(MatMult(A, x, b));
    ok(KSPSetFromOptions(ksp));
    const PetscErrorCode status = KSPSolve(ksp, b, x);
    PetscReal before = 0;
    PetscReal after = 0;
    ok(VecNorm(b, NORM_2, &before));
    ok(VecScale(b, -1));
    ok(MatMultAdd(A, x, b, b));
    ok(VecNorm(b, NORM_2, &after));
    ok(VecDestroy(&x));
    ok(VecDestroy(&b));
    ok(status);
    if (!(after <= 1e-8 * before)) {
      throw NotConverged("the residual is " + std::to_string(after / before));
    }
    PetscInt count = 0;
    ok(KSPGetIterationNumber(ksp, &count));
    return static_cast<int>(count);
  }

  struct Outcome {
    KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
    PetscReal error = 1;  ///< the largest
  };

  /// Solves for b = A solution + offset, which the solve may not touch, from a constant guess.
  Outcome solveFor(const std::function<double(long long)>& solution, double offset, double guess) {
    Vec exact = vectorOf(solution);
    Vec b = vectorOf([=](long long) { return offset; });
    Vec x = vectorOf([=](long long) { return guess; });
    ok(MatMultAdd(A, exact, b, b));
    ok(KSPSetFromOptions(ksp));
    ok(KSPSetInitialGuessNonzero(ksp, guess != 0 ? PETSC_TRUE : PETSC_FALSE));
    PetscObjectState before = 0;
    PetscObjectState after = 0;
    ok(PetscObjectStateGet(reinterpret_cast<PetscObject>(b), &before));
    ok(KSPSolve(ksp, b, x));
    ok(PetscObjectStateGet(reinterpret_cast<PetscObject>(b), &after));
    EXPECT_EQ(before, after);
    Vec kept = nullptr;
    ok(KSPGetRhs(ksp, &kept));
    EXPECT_EQ(kept, b);
    Outcome outcome;
    ok(KSPGetConvergedReason(ksp, &outcome.reason));
    ok(VecAXPY(x, -1, exact));
    ok(VecNorm(x, NORM_INFINITY, &outcome.error));
    for (Vec* v : {&exact, &b, &x}) {
      ok(VecDestroy(v));
    }
    return outcome;
  }

  Vec vectorOf(const std::function<double(long long)>& entry) const {
    Vec v = nullptr;
    ok(MatCreateVecs(A, &v, nullptr));
    for (auto [i, end] = ownedRows(); i < end; ++i) {
      ok(VecSetValue(v, i, entry(i), INSERT_VALUES));
    }
    ok(VecAssemblyBegin(v));
    ok(VecAssemblyEnd(v));
    return v;
  }

  std::string view() const {
    return printedBy([&](PetscViewer viewer) { return KSPView(ksp, viewer); });
  }

  Mat A = nullptr;
  KSP ksp = nullptr;
  PC pc = nullptr;

 private:
  std::pair<PetscInt, PetscInt> ownedRows() const {
    std::pair<PetscInt, PetscInt> range;
    ok(MatGetOwnershipRange(A, &range.first, &range.second));
    return range;
  }

  void fill(const RowFiller& change) const {
    for (auto [i, end] = ownedRows(); i < end; ++i) {
      Tools::StencilRow row;
      problem_.fillRow(i, row);
      change ? change(i, row) : void();
      for (const auto& [column, value] : row) {
        ok(MatSetValue(A, i, static_cast<PetscInt>(column), value, ADD_VALUES));
      }
    }
    ok(MatAssemblyBegin(A, MAT_FINAL_ASSEMBLY));
    ok(MatAssemblyEnd(A, MAT_FINAL_ASSEMBLY));
  }

  Tools::GalleryProblem problem_;
};

TEST(Petsc, EveryKindOfMatrixOnAnyCommunicator) {
  for (const MatType type : {MATAIJ, MATBAIJ, MATSBAIJ}) {
    EXPECT_LE(System({"fe-22", 40}, "", type).iterations(), 13) << type;
    EXPECT_LE(System({"elastic2d", 24}, "", type).iterations(), 12) << type;
    EXPECT_LE(System({"fe-22", 30}, "", type, PETSC_COMM_SELF).iterations(), 13) << type;
  }
  System flow({"upwind", 40}, "-a_ksp_type gmres");
  EXPECT_LE(flow.iterations(), 10);
}

void expectAdjointLikeForward(const std::string& kernels) {
  SCOPED_TRACE(kernels);
  System flow({"recirculation", 60},
              "-a_ksp_type gmres -a_pc_loxos_coarse_max_fill 0 -a_pc_loxos_kernels " + kernels);
  const int forward = flow.iterations();
  Vec x = flow.vectorOf([](long long id) { return std::sin(static_cast<double>(id * id)); });
  Vec y = flow.vectorOf([](long long) { return 0.0; });
  Vec b = flow.vectorOf([](long long) { return 0.0; });
  ok(MatMultTranspose(flow.A, x, b));
  ok(KSPSolveTranspose(flow.ksp, b, y));
  PetscInt adjoint = 0;
  PetscReal error = 0;
  ok(KSPGetIterationNumber(flow.ksp, &adjoint));
  ok(VecAXPY(y, -1, x));
  ok(VecNorm(y, NORM_INFINITY, &error));
  EXPECT_LE(adjoint, forward + 2);
  EXPECT_LT(error, 1e-5);
  ok(VecDestroy(&b));
  ok(VecDestroy(&x));
  ok(VecDestroy(&y));
}

TEST(Petsc, AnAdjointSolveTakesAboutTheIterationsOfTheForwardOne) {
  expectAdjointLikeForward("host");
  expectAdjointLikeForward("portable");
}

TEST(Petsc, OptionsReachTheParametersAndTheViewShowsTheLevels) {
  System system({"fe-22", 40},
                "-a_pc_loxos_max_levels 2 -a_pc_loxos_smoother_type symmetric_Gauss-Seidel "
                "-a_pc_loxos_test_vectors_anchor no -a_pc_loxos_coarse_max_direct_size 2000");
  EXPECT_LE(system.iterations(), 13);
  expectPhrases(system.view(), {"max levels = 2", "smoother: type = symmetric Gauss-Seidel",
                                "test vectors: anchor = false", "CR rate", "direct"});
  EXPECT_EQ(system.view().find("\n        2 "), std::string::npos);
  expectError([] { System({"fe-22", 8}, "-a_pc_loxos_max_levels 0").iterations(); }, {"\"max levels\""});
}

TEST(Petsc, AMatrixWithoutRowsIsRefusedAtOnce) {
  const System system({"fe-22", 8}, "");
  const auto setUpFor = [&](Mat A) {
    ok(KSPReset(system.ksp));
    ok(KSPSetOperators(system.ksp, A, A));
    ok(KSPSetFromOptions(system.ksp));
    ok(PCSetUp(system.pc));
  };
  Mat shell = nullptr;
  Mat schur = nullptr;
  ok(MatCreateShell(PETSC_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, 64, 64, nullptr, &shell));
  ok(MatCreateSchurComplement(system.A, system.A, system.A, system.A, system.A, &schur));
  expectError([&] { setUpFor(shell); }, {"shell", "needs its entries"});
  expectError([&] { setUpFor(schur); }, {"schurcomplement", "selfp"});
  for (Mat second : {shell, system.A}) {
    Mat blocks[] = {system.A, nullptr, nullptr, second};
    Mat nest = nullptr;
    ok(MatCreateNest(PETSC_COMM_WORLD, 2, nullptr, 2, nullptr, blocks, &nest));
    if (second == shell) {
      expectError([&] { setUpFor(nest); }, {"a part of the matrix", "shell"});
    } else {
      EXPECT_NO_THROW(setUpFor(nest));
    }
    ok(MatDestroy(&nest));
  }
  ok(MatDestroy(&schur));
  ok(MatDestroy(&shell));
}

// PETSc wants -help from its start, and lists an option only once, so this runs in a process of its own.
TEST(PetscHelp, ListsTheCatalogue) {
  const System system({"fe-22", 4}, "-help", MATAIJ, PETSC_COMM_SELF);
  testing::internal::CaptureStdout();
  const PetscErrorCode status = KSPSetFromOptions(system.ksp);
  const std::string help = testing::internal::GetCapturedStdout();
  expectPhrases(help, {"Coarsening stops at"});
  // Newer versions of PETSc put a colon after the name.
  for (const std::string name : {"-a_pc_loxos_coarse_max_size", "-a_pc_loxos_bootstrap_test_cycles"}) {
    EXPECT_TRUE(help.find(name + " <") != std::string::npos || help.find(name + ": <") != std::string::npos)
        << help;
  }
  ok(status);
}

TEST(Petsc, ARefusedMatrixIsAnErrorOnAllRanksIfThatIsAskedFor) {
  const auto emptyLastRow = [](long long id, Tools::StencilRow& row) {
    row.resize(id == 399 ? 0 : row.size());
  };
  expectError(
      [&] {
        System({"fe-22", 20}, "-a_ksp_error_if_not_converged", MATAIJ, PETSC_COMM_WORLD, emptyLastRow)
            .iterations();
      },
      {"Loxos: global row 399 is empty"});
}

TEST(Petsc, OtherwiseTheSolveFailsOnAllRanksAndTheNextOneWorks) {
  for (const char* options :
       {"", "-a_ksp_type gmres -a_ksp_pc_side right", "-a_pc_type bjacobi -a_sub_pc_type loxos"}) {
    SCOPED_TRACE(options);
    System system({"poisson2d", 20}, options);
    const auto setLastDiagonal = [&](double value) {
      ok(MatSetValue(system.A, 399, 399, value, INSERT_VALUES));
      ok(MatAssemblyBegin(system.A, MAT_FINAL_ASSEMBLY));
      ok(MatAssemblyEnd(system.A, MAT_FINAL_ASSEMBLY));
      ok(KSPSetOperators(system.ksp, system.A, system.A));
    };
    for (int round = 0; round < 2; ++round) {
      setLastDiagonal(0);
      EXPECT_THROW(system.iterations(), NotConverged) << options;
      KSPConvergedReason reason = KSP_CONVERGED_ITERATING;
      ok(KSPGetConvergedReason(system.ksp, &reason));
      EXPECT_EQ(reason, KSP_DIVERGED_PC_FAILED) << options;
      setLastDiagonal(4);
      if (std::strstr(options, "bjacobi") != nullptr) {  // it never clears its own flag
        ok(PCSetFailedReason(system.pc, PC_NOERROR));
      }
      EXPECT_LE(system.iterations(), 40) << options;
    }
  }
}

int timesRun(const char* name) {
  PetscLogEvent event = 0;
  PetscEventPerfInfo info;
  ok(PetscLogEventGetId(name, &event));
  ok(PetscLogEventGetPerfInfo(PETSC_DETERMINE, event, &info));
  return info.count;
}

TEST(Petsc, NewValuesAreReusedButANewPatternOrAResetIsNot) {
  System system({"fe-22", 40}, "-a_pc_loxos_reuse_type interpolation");
  const auto setUpAfresh = [&] {
    const int before = timesRun("LoxosStartingVectors");
    EXPECT_LE(system.iterations(), 13);
    return timesRun("LoxosStartingVectors") > before;
  };
  EXPECT_TRUE(setUpAfresh());
  const int products = timesRun("LoxosGalerkinProduct");
  ok(MatScale(system.A, 3));
  EXPECT_FALSE(setUpAfresh());
  EXPECT_GT(timesRun("LoxosGalerkinProduct"), products);

  ok(MatSetOption(system.A, MAT_NEW_NONZERO_ALLOCATION_ERR, PETSC_FALSE));
  ok(MatSetValue(system.A, 0, 99, 1e-9, ADD_VALUES));
  ok(MatSetValue(system.A, 99, 0, 1e-9, ADD_VALUES));
  ok(MatAssemblyBegin(system.A, MAT_FINAL_ASSEMBLY));
  ok(MatAssemblyEnd(system.A, MAT_FINAL_ASSEMBLY));
  EXPECT_TRUE(setUpAfresh());

  ok(KSPReset(system.ksp));
  ok(KSPSetOperators(system.ksp, system.A, system.A));
  EXPECT_TRUE(setUpAfresh());
}

TEST(Petsc, AnAttachedNullSpaceIsPassedOn) {
  const auto weight = [](long long id) { return 2 + std::sin(static_cast<double>(id * id)); };
  const auto rescaledNeumann = [&](long long id, Tools::StencilRow& row) {
    makeNeumann(id, row);
    for (auto& [column, value] : row) {
      value /= weight(id) * weight(column);
    }
  };
  System system({"jumps", 32}, "", MATAIJ, PETSC_COMM_WORLD, rescaledNeumann);
  Vec z = system.vectorOf(weight);
  MatNullSpace space = nullptr;
  ok(VecNormalize(z, nullptr));
  ok(MatNullSpaceCreate(PETSC_COMM_WORLD, PETSC_FALSE, 1, &z, &space));
  ok(MatSetNullSpace(system.A, space));
  const int tests = timesRun("LoxosRateTest");
  EXPECT_LE(system.iterations(), 13);
  expectPhrases(system.view(), {"1 known null vector"});
  EXPECT_EQ(timesRun("LoxosRateTest"), tests + 1) << "a null vector that had to be found takes further tests";
  ok(MatNullSpaceDestroy(&space));
  ok(VecDestroy(&z));
}

TEST(Petsc, BoundaryValuesInPenaltyRowsDoNotDrownTheOtherRows) {
  for (const char* options : {"", "-a_ksp_type fgmres"}) {
    for (const double penalty : {1e8, 1e30}) {
      System system(
          {"fe-22", 40}, options, MATAIJ, PETSC_COMM_WORLD,
          [=](long long id, Tools::StencilRow& row) { row.emplace_back(id, id % 40 == 0 ? penalty : 0.0); });
      for (const auto& [onBoundary, guess] : {std::pair(1.0, 0.0), {1.0, 0.3}, {0.0, 0.3}}) {
        const auto outcome = system.solveFor(
            [value = onBoundary](long long id) { return value + std::sin(static_cast<double>(id % 40) / 7); },
            0, guess);
        EXPECT_GT(outcome.reason, 0) << options << penalty << ", " << guess;
        EXPECT_LT(outcome.error, 1e-7) << options << penalty << ", " << guess;
      }
    }
  }
}

TEST(Petsc, ASlightlyInconsistentSystemIsSolvedAndKeepsTheMeanOfItsGuess) {
  for (const char* options : {"", "-a_ksp_norm_type preconditioned", "-a_ksp_type fgmres"}) {
    System system({"poisson2d", 40}, options, MATAIJ, PETSC_COMM_WORLD, makeNeumann);
    for (const double mean : {0.0, 2.0}) {
      const auto outcome = system.solveFor(
          [=](long long id) { return mean + std::cos(M_PI * (static_cast<double>(id % 40) + 0.5) / 40); },
          1e-7, mean);
      EXPECT_GT(outcome.reason, 0) << options;
      EXPECT_LT(outcome.error, 1e-7) << options;
    }
  }
  System wrong({"poisson2d", 40}, "-a_ksp_max_it 50", MATAIJ, PETSC_COMM_WORLD, makeNeumann);
  EXPECT_LT(wrong.solveFor([](long long id) { return id % 2; }, 0.5, 0).reason, 0);
}

TEST(Petsc, ARisingResidualIsNoDivergenceUnlessTheUserSaysSo) {
  for (const char* options : {"", "-a_ksp_divtol 123"}) {
    System system({"fe-22", 20}, options);
    PetscReal tolerance = 0;
    ok(KSPMonitorSet(
        system.ksp,
        [](KSP ksp, PetscInt /*iteration*/, PetscReal /*norm*/, void* context) {
          return KSPGetTolerances(ksp, nullptr, nullptr, static_cast<PetscReal*>(context), nullptr);
        },
        &tolerance, nullptr));
    system.iterations();
    EXPECT_EQ(tolerance > 1e7, *options == '\0');
    ok(KSPGetTolerances(system.ksp, nullptr, nullptr, &tolerance, nullptr));
    EXPECT_EQ(tolerance, *options == '\0' ? 1e4 : 123);
  }
}

TEST(Petsc, ABlockOfVectorsGivesWhatEachGivesAlone) {
  System system({"fe-22", 30}, "");
  system.iterations();
  Mat X = nullptr;
  Mat Y = nullptr;
  ok(MatCreateDense(PETSC_COMM_WORLD, PETSC_DECIDE, PETSC_DECIDE, 900, 5, nullptr, &X));
  ok(MatSetRandom(X, nullptr));
  ok(MatDuplicate(X, MAT_DO_NOT_COPY_VALUES, &Y));
  ok(PCMatApply(system.pc, X, Y));
  Vec x = system.vectorOf([](long long) { return 0.0; });
  Vec y = system.vectorOf([](long long) { return 0.0; });
  ok(MatGetColumnVector(X, x, 4));
  ok(PCApplyTranspose(system.pc, x, y));
  ok(MatGetColumnVector(Y, x, 4));
  ok(VecAXPY(x, -1, y));
  PetscReal difference = 1;
  PetscReal size = 0;
  ok(VecNorm(x, NORM_2, &difference));
  ok(VecNorm(y, NORM_2, &size));
  EXPECT_LT(difference, 1e-12 * size);
  for (Vec* v : {&x, &y}) {
    ok(VecDestroy(v));
  }
  for (Mat* M : {&X, &Y}) {
    ok(MatDestroy(M));
  }
}

TEST(Petsc, InsideOtherPreconditioners) {
  const int before = timesRun("LoxosChecks");
  EXPECT_LE(System({"poisson2d", 40}, "-a_pc_type bjacobi -a_sub_pc_type loxos").iterations(), 45);
  EXPECT_LE(
      System({"poisson2d", 40}, "-a_pc_type asm -a_pc_asm_type basic -a_sub_pc_type loxos").iterations(), 30);
  EXPECT_LE(System({"elastic2d", 24},
                   "-a_pc_type fieldsplit -a_pc_fieldsplit_type additive -a_fieldsplit_pc_type loxos")
                .iterations(),
            45);
  EXPECT_GE(timesRun("LoxosChecks"), before + 4);
}

int hostAccesses = 0;

/// Makes a vector claim that its array lies on a GPU, and count the requests for it on the host.
void disguiseAsDeviceVector(Vec v) {
  static const auto arrayOf = [](Vec w) { return *static_cast<PetscScalar**>(w->data); };
  v->ops->getarrayandmemtype = [](Vec w, PetscScalar** array, PetscMemType* type) {
    *array = arrayOf(w);
    *type = PETSC_MEMTYPE_DEVICE;
    return PetscErrorCode{};
  };
  v->ops->getarray = [](Vec w, PetscScalar** array) {
    *array = arrayOf(w);
    ++hostAccesses;
    return PetscErrorCode{};
  };
}

TEST(Petsc, VectorsOnAGpuArePassedAsTheyAreIfLoxosHasOne) {
  if (const PretendedGpu asItIs(std::nullopt); loxos_has_gpu() != 0) {
    GTEST_SKIP() << "a real GPU cannot read the disguised vectors";
  }
  for (const bool hasGpu : {true, false}) {
    const PretendedGpu gpu(hasGpu);
    System system({"upwind", 60}, "-a_ksp_type gmres");
    EXPECT_LE(system.iterations(), 15);
    for (const auto apply : {PCApply, PCApplyTranspose}) {
      const auto entry = [](long long id) { return std::sin(static_cast<double>(id)); };
      Vec x = system.vectorOf(entry);
      Vec y = system.vectorOf(entry);
      Vec expected = system.vectorOf(entry);
      ok(apply(system.pc, x, expected));
      disguiseAsDeviceVector(x);
      disguiseAsDeviceVector(y);
      hostAccesses = 0;
      ok(apply(system.pc, x, y));
      EXPECT_EQ(hostAccesses, hasGpu ? 0 : 2);
      PetscReal size = 0;
      PetscReal gap = 0;
      ok(VecNorm(expected, NORM_2, &size));
      ok(VecAXPY(expected, -1, y));
      ok(VecNorm(expected, NORM_2, &gap));
      EXPECT_LT(gap, 1e-13 * size);
      for (Vec* v : {&x, &y, &expected}) {
        ok(VecDestroy(v));
      }
    }
  }
}

}  // namespace
}  // namespace Loxos::Testing

int main(int argc, char** argv) {
  PetscCall(PetscInitialize(&argc, &argv, nullptr, nullptr));
  PetscBool isLoaded = PETSC_FALSE;
  PetscCall(PetscOptionsHasName(nullptr, nullptr, "-dll_append", &isLoaded));
  if (!isLoaded) {
    PetscCall(loxos_petsc_register());
  }
  PetscCall(PetscLogDefaultBegin());
  PetscCall(PetscPushErrorHandler(Loxos::Testing::remember, nullptr));
  const int status = Loxos::Testing::runTests(argc, argv);
  PetscCall(PetscOptionsClear(nullptr));
  PetscCall(PetscFinalize());
  return status;
}
