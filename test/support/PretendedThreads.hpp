#pragma once

#include "base/Chunks.hpp"

namespace Loxos::Testing {

/// While it lives, the core cuts its rows, and so computes and allocates, as on so many threads.
struct PretendedThreads {
  explicit PretendedThreads(int count) { Details::Chunks::pretendedThreads = count; }
  ~PretendedThreads() { Details::Chunks::pretendedThreads = 0; }
  PretendedThreads(const PretendedThreads&) = delete;
  PretendedThreads& operator=(const PretendedThreads&) = delete;
};

}  // namespace Loxos::Testing
