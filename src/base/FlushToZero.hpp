#pragma once

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

namespace Loxos::Details {

/// While it lives, this thread rounds subnormal results to zero. Many x86 processors take a hundred times as
/// long over them. Elsewhere it does nothing.
class FlushToZero {
 public:
#ifdef __SSE2__
  FlushToZero() {
    _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
  }
  ~FlushToZero() {
    _MM_SET_FLUSH_ZERO_MODE(before_);
  }
  FlushToZero(const FlushToZero&) = delete;
  FlushToZero& operator=(const FlushToZero&) = delete;

 private:
  unsigned before_ = _MM_GET_FLUSH_ZERO_MODE();
#endif
};

}  // namespace Loxos::Details
