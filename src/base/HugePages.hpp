#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>

namespace Loxos::Details {

/// True if huge pages are worth asking for. Where they are ready they save a tenth of the time. But the
/// system may first have to compact its memory, or to fetch it from the host of a virtual machine, and then
/// they cost several times as much as small ones. No result depends on the choice, so the clock may make it.
class HugePageSupply {
 public:
  using Clock = std::chrono::steady_clock;

  /// The 512 small pages that one replaces arrive sooner than this.
  static constexpr std::chrono::microseconds slowArrival{1500};
  /// About as long as a large setup.
  static constexpr std::chrono::seconds pause{10};

  bool seemsGood(Clock::time_point now) const { return now >= resumption_.load(); }
  void noteArrival(Clock::time_point asked, Clock::time_point arrived) {
    if (arrived - asked > slowArrival) {
      resumption_ = arrived + pause;
    }
  }

 private:
  std::atomic<Clock::time_point> resumption_{Clock::time_point::min()};
};

/// Asks the system to back a large allocation with huge pages, while their supply is good. It may overwrite
/// the data. Returns whether the system has agreed.
bool adviseHugePages(void* data, std::size_t bytes);

/// Has the system map the pages of a large allocation in one call, which is cheaper than a fault for each.
void mapPagesAtOnce(void* data, std::size_t bytes);

}  // namespace Loxos::Details
