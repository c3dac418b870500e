#include <gtest/gtest.h>

#include <algorithm>
#include <vector>

#include "base/HugePages.hpp"

namespace Loxos::Details {
namespace {

TEST(SerialHugePages, AreAskedForAgainSomeTimeAfterOneCameLate) {
  using namespace std::chrono_literals;
  HugePageSupply supply;
  const HugePageSupply::Clock::time_point start;
  EXPECT_TRUE(supply.seemsGood(start));
  supply.noteArrival(start, start + 200us);
  EXPECT_TRUE(supply.seemsGood(start + 200us));
  supply.noteArrival(start + 1s, start + 1s + 6ms);
  EXPECT_FALSE(supply.seemsGood(start + 2s));
  EXPECT_TRUE(supply.seemsGood(start + 2s + HugePageSupply::pause));
}

TEST(SerialHugePages, LeaveTheMemoryAroundAnArrayAlone) {
  constexpr std::ptrdiff_t megabyte = 1 << 20;
  for (const std::ptrdiff_t size : {megabyte, 4 * megabyte}) {
    std::vector<char> memory(size + 6 * megabyte, 1);
    const auto array = memory.begin() + 3 * megabyte;
    adviseHugePages(&*array, size);
    EXPECT_EQ(std::count(memory.begin(), array, 1) + std::count(array + size, memory.end(), 1), 6 * megabyte);
  }
}

}  // namespace
}  // namespace Loxos::Details
