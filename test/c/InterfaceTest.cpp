#include <Kokkos_Core.hpp>
#include <cmath>
#include <thread>

#include "support/CoreFixtures.hpp"

namespace Loxos::Testing {
namespace {

void expectBadCall(int status, std::initializer_list<std::string> phrases) {
  EXPECT_EQ(status, LOXOS_BAD_INPUT) << *phrases.begin();
  expectPhrases(loxos_error_message(), phrases);
}

bool isLastRank(const Rows& A) {
  return A.first + A.numOwned() == A.size;
}

TEST(CInterface, BothIndexWidthsGiveTheSameOperatorAndNoArrayIsKept) {
  const Rows A = galleryRows({"fe-22", 50});
  const CSolver M;
  {
    std::vector<std::int32_t> offsets(A.offsets.begin(), A.offsets.end());
    std::vector<std::int32_t> columns(A.columns.begin(), A.columns.end());
    Values values = A.values;
    check(loxos_set_matrix_i32(M.raw(), static_cast<std::int32_t>(A.numOwned()), offsets.data(),
                               columns.data(), values.data()));
    std::fill(offsets.begin(), offsets.end(), -1);
    std::fill(columns.begin(), columns.end(), -1);
    std::fill(values.begin(), values.end(), NAN);
    check(loxos_setup(M.raw()));
  }
  EXPECT_TRUE(M.apply(A.noise(1)) == CSolver(A).apply(A.noise(1)));
}

TEST(CInterface, SeveralVectorsWithAStrideAndInPlace) {
  const Rows A = galleryRows({"scaled", 50});
  const CSolver M(A);
  const std::int64_t stride = A.numOwned() + 3;
  Values block(11 * stride, 7.0);
  for (int c = 0; c < 11; ++c) {
    std::copy_n(A.noise(c).begin(), A.numOwned(), block.begin() + c * stride);
  }
  check(loxos_apply(M.raw(), 11, block.data(), stride, block.data(), stride));
  for (int c = 0; c < 11; ++c) {
    Values gap = M.apply(A.noise(c));
    const double size = A.dot(gap, gap);
    std::transform(gap.begin(), gap.end(), block.begin() + c * stride, gap.begin(), std::minus<>());
    EXPECT_LE(A.dot(gap, gap), 1e-24 * size) << c;
    EXPECT_EQ(block[(c + 1) * stride - 1], 7);
  }
}

TEST(CInterface, NewValuesAreSetUpWithTheReuseAskedFor) {
  const Rows turned = galleryRows({"fe", 50, 0.42});
  for (const bool reuses : {false, true}) {
    const CSolver M(galleryRows({"fe", 50, 0.4}), {{"reuse: type", reuses ? "interpolation" : "none"}});
    check(loxos_update_values(M.raw(), turned.values.data()));
    EXPECT_EQ(M.figure("reused_setup"), reuses ? 1 : 0);
    EXPECT_LE(iterationsToSolve(turned, M), iterationsToSolve(turned) + (reuses ? 3 : 0));
  }
}

TEST(CInterface, AMatrixOfAnotherSizeStartsAfreshAndRanksMayBeEmpty) {
  CSolver M(galleryRows({"fe-22", 30}), {{"reuse: type", "interpolation"}});
  const Rows one(1, [](long long, StencilRow& row) { row = {{0, 4.0}}; });
  EXPECT_EQ(M.setUp(one).figure("reused_setup"), 0);
  EXPECT_EQ(iterationsToSolve(one, M), 1);
}

TEST(CInterface, ParametersAreSetByNameAndABadOneChangesNothing) {
  const Rows A = galleryRows({"fe-22", 40});
  CSolver M(A, {{"max levels", "3"},
                {"max levels", " 2 "},
                {"test vectors: anchor", "False"},
                {"strength: threshold", "2e-1"}});
  expectBadCall(loxos_set_parameter(M.raw(), "max level", "4"), {"Did you mean \"max levels\""});
  expectBadCall(loxos_set_parameter(M.raw(), "max levels", "4.5"), {"\"4.5\"", "an integer from 1 to 100"});
  expectBadCall(loxos_set_parameter(M.raw(), "strength: threshold", "0,3"), {"\"0,3\"", "a number"});
  expectBadCall(loxos_set_parameter(M.raw(), "test vectors: anchor", "maybe"), {"a bool"});
  expectBadCall(loxos_set_parameter(M.raw(), "smoother: type", "RILUK"), {"Without Ifpack2", "polynomial"});
  EXPECT_EQ(M.setUp(A).figure("levels"), 2);
  EXPECT_EQ(CSolver(A, {{"preset", "paper"}}).figure("is_linear"), 0);
  const char* table = nullptr;
  check(loxos_get_summary_text(M.raw(), &table));
  expectPhrases(table, {"1600", "operator complexity"});
  expectError([&] { M.figure("complexity"); }, {"\"operator_complexity\""});
}

TEST(CInterface, CallsOutOfOrderAndNullArgumentsAreErrors) {
  const Rows A = galleryRows({"fe-22", 10});
  CSolver M;
  loxos_solver* none = nullptr;
  expectBadCall(loxos_create(MPI_COMM_NULL, &none), {"MPI_COMM_NULL"});
  expectBadCall(loxos_setup(none), {"`solver` is null"});
  EXPECT_EQ(loxos_destroy(none), LOXOS_SUCCESS);
  expectBadCall(loxos_setup(M.raw()), {"no matrix"});
  expectBadCall(loxos_update_values(M.raw(), A.values.data()), {"no matrix"});
  expectError([&] { M.apply(A.noise(0)); }, {"loxos_setup()"});
  M.setUp(A);
  Values x = A.noise(0);
  const int status = loxos_apply(M.raw(), 1, isLastRank(A) ? nullptr : x.data(), 0, x.data(), 0);
  EXPECT_EQ(status, isLastRank(A) ? LOXOS_BAD_INPUT : LOXOS_SUCCESS);
  x.back() = isLastRank(A) ? NAN : 0;
  expectBadCall(loxos_set_near_null_vectors(M.raw(), 1, x.data(), 0), {"NaN or Inf in global row 99"});
  expectBadCall(loxos_set_near_null_vectors(M.raw(), 2, x.data(), 1), {"stride"});
  EXPECT_EQ(iterationsToSolve(A, M), 1);
}

TEST(CInterface, BadRowsOnOneRankAreReportedOnAllAndLoseNothing) {
  const Rows good = galleryRows({"fe-22", 20});
  CSolver M(good);
  const auto expectRefused = [&](const std::function<void(Rows&)>& spoil, const char* phrase) {
    Rows A = good;
    if (isLastRank(A)) {
      spoil(A);
    }
    expectError([&] { M.setUp(A); }, {phrase});
  };
  expectRefused([](Rows& A) { A.columns.back() = 400; }, "the column 400");
  expectRefused([](Rows& A) { A.columns.back() = (1LL << 32) + 5; }, "from 0 to 399");
  expectRefused([](Rows& A) { A.offsets[0] = 1; }, "start at 0");
  expectRefused([](Rows& A) { A.offsets[2] = 0; }, "fall at place 2");
  EXPECT_LE(iterationsToSolve(good, M), 12);
  expectRefused([](Rows& A) { A.values.back() = NAN; }, "global row 399 holds NaN");
  EXPECT_LE(iterationsToSolve(good, M.setUp(good)), 12);
}

/// Two threads, each with a solver on a communicator of its own, build afresh and apply again and again.
void expectSideBySide(const char* strategy, double mostDifference) {
#if defined(KOKKOS_ENABLE_OPENMP) && (!defined(KOKKOS_VERSION) || KOKKOS_VERSION < 40400)
  GTEST_SKIP() << "this Kokkos takes OpenMP kernels from one thread only";
#endif
  const Rows matrices[] = {galleryRows({"fe-22", 70}), galleryRows({"circles", 60})};
  const CSolver::Parameters parameters{{"strategy", strategy}, {"reuse: type", "none"}};
  CSolver solvers[] = {CSolver(matrices[0], parameters), CSolver(matrices[1], parameters)};
  std::vector<Values> results[] = {{solvers[0].apply(matrices[0].noise(1))},
                                   {solvers[1].apply(matrices[1].noise(1))}};
  const auto work = [&](int k) {
    for (int round = 0; round < 15; ++round) {
      results[k].push_back(solvers[k].setUp(matrices[k]).apply(matrices[k].noise(1)));
      EXPECT_EQ(solvers[k].figure("reused_setup"), 0);
    }
  };
  std::thread other(work, 1);
  work(0);
  other.join();
  for (int k = 0; k < 2; ++k) {
    for (const Values& result : results[k]) {
      EXPECT_LE(matrices[k].distance(result, results[k].front()), mostDifference);
    }
  }
}

TEST(SerialThreads, TwoSolversRunSideBySide) {
  expectSideBySide("auto", 0);
}

TEST(Multithreaded, TwoSolversRunSideBySideOnSeveralRanks) {
  int provided = 0;
  MPI_Query_thread(&provided);
  if (provided != MPI_THREAD_MULTIPLE) {
    GTEST_SKIP() << "MPI takes calls from one thread only";
  }
  expectSideBySide("auto", 0);
#ifdef LOXOS_TESTS_HAVE_MUMPS
  expectSideBySide("direct", 1e-10);
#endif
}

}  // namespace
}  // namespace Loxos::Testing
