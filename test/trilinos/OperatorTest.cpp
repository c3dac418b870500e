#include <Ifpack2_AdditiveSchwarz.hpp>
#include <Ifpack2_LocalFilter.hpp>
#include <Teuchos_DefaultSerialComm.hpp>
#include <Teuchos_TimeMonitor.hpp>
#include <thread>

#include "support/Fixtures.hpp"

namespace Loxos::Testing {
namespace {

class OperatorContract : public testing::Test {
 protected:
  RCP<CrsMatrix> A = model("scaled", 40);
  RCP<DefaultPreconditioner> M = createPreconditioner(Teuchos::rcp_const_cast<const CrsMatrix>(A));

  RCP<MultiVector> noise(int count, int seed) const { return randomVectors(A->getDomainMap(), count, seed); }
};

TEST_F(OperatorContract, AlphaAndBeta) {
  for (const int count : {1, 4}) {
    for (const auto& [alpha, beta] : {std::pair(2.5, -0.5), {0.0, 3.0}, {-1.0, 1.0}}) {
      const auto y = noise(count, 1);
      const auto expected = noise(count, 1);
      expected->update(alpha, *applied(*M, *noise(count, 0)), beta);
      M->apply(*noise(count, 0), *y, Teuchos::NO_TRANS, alpha, beta);
      EXPECT_LT(relativeDifference(*y, *expected), 1e-14);
    }
  }
}

TEST_F(OperatorContract, NaNIsIgnoredWhereItsFactorIsZeroAndLeavesNoTrace) {
  for (const int count : {1, 4}) {
    const auto expected = applied(*M, *noise(count, 0));
    const auto y = noise(count, 1);
    y->putScalar(NAN);
    applied(*M, *y);
    M->apply(*noise(count, 0), *y);
    EXPECT_EQ(relativeDifference(*y, *expected), 0);
    y->putScalar(NAN);
    M->apply(*y, *y, Teuchos::NO_TRANS, 0, 0);
    EXPECT_EQ(normsOf(*y)[0], 0);
  }
}

TEST_F(OperatorContract, ColumnsAreIndependent) {
  for (const int count : {2, 3, 8, 11, 17}) {
    const auto x = noise(count, 0);
    const auto y = applied(*M, *x);
    for (int c = 0; c < count; ++c) {
      EXPECT_LT(relativeDifference(*y->getVector(c), *applied(*M, *x->getVector(c))), 1e-12);
    }
  }
}

TEST_F(OperatorContract, XMayAliasY) {
  const auto x = noise(10, 0);
  const auto expected = applied(*M, *x);
  expected->update(2, *x, 1);
  M->apply(*x, *x, Teuchos::NO_TRANS, 1, 2);
  EXPECT_LT(relativeDifference(*x, *expected), 1e-14);

  const auto first = x->subViewNonConst(Teuchos::Range1D(0, 8));
  const auto last = x->subViewNonConst(Teuchos::Range1D(1, 9));
  const auto shifted = applied(*M, *first);
  M->apply(*first, *last);
  EXPECT_LT(relativeDifference(*last, *shifted), 1e-14);
}

TEST_F(OperatorContract, ScatteredColumnsAndTheTranspose) {
  const auto x = noise(5, 0);
  const auto y = noise(5, 1);
  const auto from = x->subView(Teuchos::tuple<std::size_t>(4, 0));
  const auto to = y->subViewNonConst(Teuchos::tuple<std::size_t>(1, 3));
  M->apply(*from, *to, Teuchos::TRANS);
  EXPECT_LT(relativeDifference(*y->getVector(1), *applied(*M, *x->getVector(4))), 1e-14);
  EXPECT_LT(relativeDifference(*y->getVector(3), *applied(*M, *x->getVector(0))), 1e-14);
  EXPECT_EQ(relativeDifference(*y->getVector(2), *noise(5, 1)->getVector(2)), 0);
  expectError(
      [&] { createPreconditioner(A, with({"cycle type=nonlinear AMLI"}))->apply(*x, *y, Teuchos::TRANS); },
      {"transpose"});
}

TEST_F(OperatorContract, CountsTimesAndDescription) {
  applied(*M, *noise(1, 0));
  M->compute();
  EXPECT_EQ(std::tuple(M->getNumInitialize(), M->getNumCompute(), M->getNumApply()), std::tuple(1, 2, 1));
  EXPECT_GT(M->getInitializeTime() * M->getComputeTime() * M->getApplyTime(), 0);
  EXPECT_TRUE(M->getValidParameters()->isParameter("smoother: type"));
  std::ostringstream text;
  M->describe(*Teuchos::fancyOStream(Teuchos::rcpFromRef(text)), Teuchos::VERB_HIGH);
  EXPECT_EQ(text.str().find("operator complexity") != std::string::npos, world()->getRank() == 0);
  M->setMatrix(Teuchos::null);
  EXPECT_FALSE(M->isInitialized() || M->isComputed());
  expectPhrases(M->description(), {"Loxos", "Computed: false"});
}

TEST_F(OperatorContract, ItIsSilentUnlessAsked) {
  const auto printed = [&](const char* verbosity) {
    testing::internal::CaptureStdout();
    createPreconditioner(A, with({verbosity}));
    return testing::internal::GetCapturedStdout();
  };
  EXPECT_EQ(printed("preset=default"), "");
  EXPECT_EQ(printed("verbosity=low").find("operator complexity") != std::string::npos,
            world()->getRank() == 0);
}

TEST_F(OperatorContract, EveryStageHasATimer) {
  Teuchos::TimeMonitor::clearCounters();
  applied(*createPreconditioner(A, with({"bootstrap: target rate=0"})), *noise(1, 0));
  for (const std::string stage :
       {"import", "checks", "test vectors", "algebraic distance", "compatible relaxation", "interpolation",
        "Galerkin product", "eigensolver", "smoothers and transfers", "rate test", "compute", "apply"}) {
    const auto timer = Teuchos::TimeMonitor::lookupCounter("Loxos: " + stage);
    EXPECT_TRUE(!timer.is_null() && timer->numCalls() > 0) << stage;
  }
}

TEST_F(OperatorContract, ARowMatrixGivesTheSameOperator) {
  using RowMatrix = DefaultPreconditioner::row_matrix_type;
  const auto whole = model("scaled", 40, self());
  const RCP<const RowMatrix> filtered = Teuchos::rcp(new Ifpack2::LocalFilter<RowMatrix>(whole));
  const auto viaRows = createPreconditioner(filtered);
  const auto x = randomVectors(whole->getDomainMap(), 1, 0);
  const auto y = applied(*viaRows, *randomVectors(viaRows->getDomainMap(), 1, 0));
  const auto expected = applied(*createPreconditioner(whole), *x);
  EXPECT_TRUE(std::equal(y->getData(0).begin(), y->getData(0).end(), expected->getData(0).begin()));
}

TEST_F(OperatorContract, ItIsAnInnerSolverOfAdditiveSchwarz) {
  for (const int overlap : {0, 2}) {
    const auto schwarz =
        Teuchos::rcp(new Ifpack2::AdditiveSchwarz<DefaultPreconditioner::row_matrix_type>(A));
    const auto inner = Teuchos::rcp(new DefaultPreconditioner);
    schwarz->setParameters(ParameterList().set("schwarz: overlap level", overlap));
    schwarz->setInnerPreconditioner(inner);
    schwarz->initialize();
    schwarz->compute();
    EXPECT_LE(solve(A, schwarz, *noise(1, 0), {KrylovMethod::Gmres}).iterations, 45);
    EXPECT_GT(inner->getNumLevels(), 1);
  }
}

TEST(Operator, ANullMatrixLetsGoOfTheUsersAndFreesTheLevels) {
  const auto A = model("fe-22", 40);
  const auto M = createPreconditioner(A, with({"reuse: type=interpolation", "smoother: type=RELAXATION"}));
  M->getLevelMatrix(1);
  M->setMatrix(Teuchos::null);
  EXPECT_EQ(A.strong_count(), 1);
  M->setMatrix(A);
  M->compute();
  EXPECT_FALSE(M->getSummary().reusedSetup);
  M->setMatrix(model("fe-22", 40));
  EXPECT_EQ(A.strong_count(), 1) << "another matrix lets go of this one too";
}

/// A chain on a communicator that knows nothing of MPI.
RCP<CrsMatrix> serialChain(long long size) {
  return matrixOf(
      size,
      [=](long long id, RowEntries& row) {
        row = {{id, 2.0},
               {std::max(id - 1, 0LL), id > 0 ? -1.0 : 0.0},
               {std::min(id + 1, size - 1), id + 1 < size ? -1.0 : 0.0}};
      },
      Teuchos::rcp(new Teuchos::SerialComm<int>));
}

TEST(WithoutMpi, ASerialCommunicatorWorks) {
  int hasMpi = 1;
  MPI_Initialized(&hasMpi);
  ASSERT_EQ(hasMpi, 0);
  const auto A = serialChain(3000);
  for (const char* preset : {"default", "paper"}) {
    const auto M = createPreconditioner(A, ParameterList().set("preset", preset));
    EXPECT_LE(solve(A, M).iterations, 10);
    EXPECT_GT(M->getLevelMatrix(1)->getGlobalNumRows(), 0U);
  }
}

TEST(SerialOperator, TwoObjectsCanBeUsedFromTwoThreads) {
#if defined(KOKKOS_ENABLE_OPENMP) && (!defined(KOKKOS_VERSION) || KOKKOS_VERSION < 40400)
  GTEST_SKIP() << "this Kokkos takes OpenMP kernels from one thread only";
#endif
  struct Work {
    RCP<DefaultPreconditioner> M = createPreconditioner(serialChain(5000), with({"reuse: type=none"}));
    RCP<MultiVector> x = randomVectors(M->getDomainMap(), 1, 0);
    RCP<MultiVector> expected = applied(*M, *x);
    RCP<MultiVector> y = applied(*M, *x);
    int mismatches = 0;

    void run() {
      for (int round = 0; round < 200; ++round) {
        M->compute();
        M->apply(*x, *y);
        EXPECT_FALSE(M->getSummary().reusedSetup);
        mismatches +=
            std::equal(y->getData(0).begin(), y->getData(0).end(), expected->getData(0).begin()) ? 0 : 1;
      }
    }
  };
  Work first;
  Work second;
  Teuchos::TimeMonitor::clearCounters();
  std::thread other([&] { second.run(); });
  first.run();
  other.join();
  EXPECT_EQ(first.mismatches + second.mismatches, 0);
}

TEST(Operator, ThePortableKernelsWorkOnTpetrasVectorsInPlaceOrThroughCopies) {
  const auto A = galleryMatrix({"scaled", 80}, world());
  const auto M = createPreconditioner(A, with({"kernels=portable"}));
  EXPECT_TRUE(M->getSummary().levels.front().isOnDevice);
  EXPECT_FALSE(M->getSummary().levels.back().isOnDevice);
  const auto X = randomVectors(A->getDomainMap(), 4, 0);
  MultiVector whole(A->getDomainMap(), 4);
  M->apply(*X, whole);
  const std::vector<std::size_t> scattered{0, 3, 1};
  const auto columns = Teuchos::arrayViewFromVector(scattered);
  MultiVector gap(*whole.subView(columns), Teuchos::Copy);
  M->apply(*X->subView(columns), gap, Teuchos::NO_TRANS, 1, -1);
  EXPECT_LT(normsOf(gap)[1], 1e-13 * normsOf(whole)[3]);
  MultiVector x(A->getDomainMap(), 4);
  EXPECT_TRUE(M->solve(*X, x, {1e-8, 20}).converged);
  // The solve reads the matrix's own values on the device, and so sees a change.
  A->resumeFill();
  A->scale(2);
  A->fillComplete();
  MultiVector half(A->getDomainMap(), 4);
  EXPECT_TRUE(M->solve(*X, half, {1e-8, 20}).converged);
  half.update(-0.5, x, 1);
  EXPECT_LT(normsOf(half)[2], 1e-6 * normsOf(x)[2]);
  A->apply(x, half);
  half.update(-2, *X, 1);
  EXPECT_LT(normsOf(half)[2], 1e-7 * normsOf(*X)[2]);
  expectError(
      [&] {
        createPreconditioner(A, with({"kernels=portable", "smoother: type=RELAXATION"}));
      },
      {"built-in"});
}

}  // namespace
}  // namespace Loxos::Testing
