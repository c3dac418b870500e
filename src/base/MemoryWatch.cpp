#include "base/MemoryWatch.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "base/Memory.hpp"

namespace Loxos::Details {
namespace {

thread_local MemoryWatch* watchOfThread = nullptr;

double peakOfProcess() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return 1024 * static_cast<double>(usage.ru_maxrss);
}

}  // namespace

MemoryWatch::MemoryWatch() : earlierPeak_(peakOfProcess()), outer_(std::exchange(watchOfThread, this)) {
  pages_.imbue(std::locale::classic());
  residentAtStart_ = residentBytes();
  usedAtStart_ = residentAtStart_ - bytesKeptByAllocator();
}

MemoryWatch::~MemoryWatch() {
  watchOfThread = outer_;
}

void MemoryWatch::sample() {
  MemoryWatch* watch = watchOfThread;
  const Clock::time_point begun = Clock::now();
  if (watch == nullptr || begun < watch->nextSample_) {
    return;
  }
  watch->growth_ =
      std::max(watch->growth_, watch->residentBytes() - bytesKeptByAllocator() - watch->usedAtStart_);
  // A fragmented heap takes long to add up, so then the samples are spaced out.
  constexpr int pauseOverSample = 100;
  constexpr std::chrono::microseconds usualSample(100);
  watch->nextSample_ = begun + pauseOverSample * (Clock::now() - begun - usualSample);
}

double MemoryWatch::peakGrowth() const {
  const double peak = peakOfProcess();
  return residentAtStart_ > 0 ? std::max(growth_, peak > earlierPeak_ ? peak - residentAtStart_ : 0.0) : 0.0;
}

double MemoryWatch::residentBytes() {
  long long mapped = 0;
  long long resident = 0;
  pages_.seekg(0) >> mapped >> resident;
  return static_cast<double>(resident * sysconf(_SC_PAGESIZE));
}

}  // namespace Loxos::Details
