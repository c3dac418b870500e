#pragma once

#include <utility>

#include "base/Kernels.hpp"

namespace Loxos::Testing {

/// While it lives, the solver chooses as if the device were a GPU, or were not. Without a value, it sees the
/// truth.
class PretendedGpu {
 public:
  explicit PretendedGpu(std::optional<bool> isThere)
      : before_(std::exchange(Details::pretendedGpu, isThere)) {}
  ~PretendedGpu() { Details::pretendedGpu = before_; }
  PretendedGpu(const PretendedGpu&) = delete;
  PretendedGpu& operator=(const PretendedGpu&) = delete;

 private:
  std::optional<bool> before_;
};

}  // namespace Loxos::Testing
