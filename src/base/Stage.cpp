#include "base/Stage.hpp"

#include <Kokkos_Core.hpp>
#include <atomic>
#include <string>

#include "base/MemoryWatch.hpp"

namespace Loxos::Details {
namespace {

std::atomic<StageTimers*> hostTimers{nullptr};
thread_local Stage::Watcher threadWatcher = nullptr;

}  // namespace

Stage::Stage(const char* name) : name_(name), timers_(hostTimers), watcher_(threadWatcher) {
  if (watcher_ != nullptr) {
    watcher_(name, 1);
  }
  if (timers_ != nullptr && !timers_->start(name)) {
    timers_ = nullptr;
  }
  Kokkos::Profiling::pushRegion(std::string("Loxos::") + name);
}

Stage::~Stage() {
  MemoryWatch::sample();
  Kokkos::Profiling::popRegion();
  if (timers_ != nullptr) {
    timers_->stop(name_);
  }
  if (watcher_ != nullptr) {
    watcher_(name_, 0);
  }
}

void Stage::timeWith(StageTimers& timers) {
  hostTimers = &timers;
}

void Stage::watchWith(Watcher watcher) {
  threadWatcher = watcher;
}

}  // namespace Loxos::Details
