#include "base/MemoryWatch.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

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
  largest_ = atStart_ = residentBytes();
}

MemoryWatch::~MemoryWatch() {
  watchOfThread = outer_;
}

void MemoryWatch::sample() {
  if (MemoryWatch* watch = watchOfThread; watch != nullptr) {
    watch->largest_ = std::max(watch->largest_, watch->residentBytes());
  }
}

double MemoryWatch::peakGrowth() const {
  const double peak = peakOfProcess();
  return atStart_ > 0 ? std::max(largest_, peak > earlierPeak_ ? peak : 0.0) - atStart_ : 0.0;
}

double MemoryWatch::residentBytes() {
  long long mapped = 0;
  long long resident = 0;
  pages_.seekg(0) >> mapped >> resident;
  return static_cast<double>(resident * sysconf(_SC_PAGESIZE));
}

}  // namespace Loxos::Details
