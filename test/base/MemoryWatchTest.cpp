#include "base/Arrays.hpp"
#include "base/MemoryWatch.hpp"
#include "base/Stage.hpp"
#include "support/CoreFixtures.hpp"

namespace Loxos::Testing {
namespace {

// The second watch cannot lean on the peak of the process, which the first has set.
TEST(SerialMemoryWatch, ItSeesAnArrayThatIsGoneAndNoEarlierOne) {
  for (const double bytes : {2e8, 5e7}) {
    const MemoryWatch watch;
    {
      const auto array = zeros<char>("array", static_cast<std::size_t>(bytes));
      const Stage stage("holding");
    }
    EXPECT_GT(watch.peakGrowth(), 0.9 * bytes);
#ifndef LOXOS_TESTS_KEEP_ALLOCATOR  // ThreadSanitizer shadows each byte with several
    EXPECT_LT(watch.peakGrowth(), 1.5 * bytes);
#endif
  }
}

TEST(MemoryWatch, TheSummaryCountsAtLeastTheScaledCopyOfTheMatrixInEverySetup) {
  const Rows A = galleryRows({"fe-22", 250});
  for (int setup = 0; setup < 3; ++setup) {
    const CSolver M(A);
    EXPECT_GT(M.figure("peak_bytes"), 8.0 * 9 * static_cast<double>(A.size)) << setup;
    expectPhrases(M.table(), {"peak memory"});
  }
}

}  // namespace
}  // namespace Loxos::Testing
