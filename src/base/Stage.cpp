#include "base/Stage.hpp"

#include <Kokkos_Core.hpp>
#include <atomic>
#include <string>

namespace Loxos::Details {
namespace {

std::atomic<StageTimers*> hostTimers{nullptr};

}  // namespace

Stage::Stage(const char* name) : name_(name), timers_(hostTimers) {
  if (timers_ != nullptr && !timers_->start(name)) {
    timers_ = nullptr;
  }
  Kokkos::Profiling::pushRegion(std::string("Loxos::") + name);
}

Stage::~Stage() {
  Kokkos::Profiling::popRegion();
  if (timers_ != nullptr) {
    timers_->stop(name_);
  }
}

void Stage::timeWith(StageTimers& timers) {
  hostTimers = &timers;
}

}  // namespace Loxos::Details
