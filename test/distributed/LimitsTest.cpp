#include <cstdlib>

#include "base/Loops.hpp"
#include "distributed/Bytes.hpp"
#include "distributed/Communicator.hpp"
#include "support/CoreFixtures.hpp"

namespace Loxos::Testing {
namespace {

TEST(Limits, MessagesLongerThanMpiCountsChangeNoBit) {
  const Rows A = galleryRows({"circles", 40});
  const Values usual = CSolver(A).apply(A.noise(0));
  Bytes::mostCounted = 7;
  const Values inBlocks = CSolver(A).apply(A.noise(0));
  EXPECT_EQ(Bytes(100).count(), 1);
  Bytes::mostCounted = INT_MAX;
  EXPECT_EQ(inBlocks, usual);
}

TEST(Limits, OffsetsPastAnIntAreRefused) {
  EXPECT_EQ(offsetsOf("offsets", 4095, [](int) { return 1 << 19; })(4095), 4095 << 19);
  EXPECT_THROW(offsetsOf("offsets", 4096, [](int) { return 1 << 19; }), std::length_error);
}

int stagesUntilFailure = 0;

void runOutOfMemory(const char* /*stage*/, int isBeginning) {
  if (isBeginning != 0 && --stagesUntilFailure == 0) {
    throw std::bad_alloc();
  }
}

/// The status of a setup in which the stage of this number, counted from 1, runs out of memory.
int setUpFailingAt(int stage, const CSolver& M) {
  stagesUntilFailure = stage;
  loxos_watch_stages(runOutOfMemory);
  const int status = loxos_setup(M.raw());
  loxos_watch_stages(nullptr);
  return status;
}

TEST(Limits, AFailureOnAllRanksAtAnyStageIsReportedAndLeavesTheSolverUsable) {
  const Rows A = galleryRows({"fe-22", 20});
  const CSolver M(A, {{"strategy", "plain"}, {"reuse: type", "none"}});
  int stage = 1;
  for (int status = 0; (status = setUpFailingAt(stage, M)) != LOXOS_SUCCESS; ++stage) {
    EXPECT_EQ(status, LOXOS_OUT_OF_MEMORY);
  }
  EXPECT_GT(stage, 15);
  EXPECT_LE(iterationsToSolve(A, M), 12);
}

// This ends the program, so test/CMakeLists.txt runs it apart for each stage, and looks for the message.
TEST(Abort, AFailureOnOneRank) {
  const Rows A = galleryRows({"fe-22", 20});
  const CSolver M(A, {{"reuse: type", "none"}});
  const char* stage = std::getenv("LOXOS_FAILING_STAGE");
  ASSERT_NE(stage, nullptr);
  Communicator::secondsOfPatience = 0.05;
  setUpFailingAt(A.first > 0 ? std::stoi(stage) : 0, M);
  FAIL() << "the program went on";
}

}  // namespace
}  // namespace Loxos::Testing
