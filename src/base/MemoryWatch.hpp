#pragma once

#include <chrono>
#include <fstream>

namespace Loxos::Details {

/// Follows the resident memory that the process has in use. The system tells the peak only of the whole
/// process, so unless that rises, the watch relies on a sample at the end of each of its thread's stages.
class MemoryWatch {
 public:
  MemoryWatch();
  ~MemoryWatch();
  MemoryWatch(const MemoryWatch&) = delete;
  MemoryWatch& operator=(const MemoryWatch&) = delete;

  /// For the calling thread's watch, if it has one.
  static void sample();

  /// In bytes above the start. It is zero where the system does not tell.
  double peakGrowth() const;

 private:
  using Clock = std::chrono::steady_clock;

  double residentBytes();

  std::ifstream pages_{"/proc/self/statm"};
  double residentAtStart_ = 0;
  double usedAtStart_ = 0;
  double growth_ = 0;
  Clock::time_point nextSample_;
  double earlierPeak_;
  MemoryWatch* outer_;
};

}  // namespace Loxos::Details
