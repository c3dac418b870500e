#pragma once

namespace Loxos::Testing {

/// While it lives, the host's memory behaves as if the device had memory of its own. Arrays on the device are
/// protected except during device kernels and copies, and the whole pages of the host's arrays are protected
/// during device kernels. New arrays on the device hold NaN, where the host would often give zeros. It sees
/// only arrays that are allocated, and must be freed, within its life.
class MemoryGuard {
 public:
  struct Counts {
    int violations = 0;
    int launches = 0;
    int copies = 0;
    int allocations = 0;  ///< on the device
  };

  MemoryGuard();
  ~MemoryGuard();
  MemoryGuard(const MemoryGuard&) = delete;
  MemoryGuard& operator=(const MemoryGuard&) = delete;

  /// Since the last call.
  static Counts takeCounts();
};

}  // namespace Loxos::Testing
