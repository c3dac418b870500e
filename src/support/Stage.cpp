#include "support/Stage.hpp"

#include <Kokkos_Core.hpp>
#include <Teuchos_TimeMonitor.hpp>
#include <map>
#include <optional>

namespace Loxos::Details {
namespace {

std::function<void(const char*)>& stageObserver() {
  static std::function<void(const char*)> observer;
  return observer;
}

}  // namespace

struct Stage::Record {
  std::string region;
  Teuchos::RCP<Teuchos::Time> timer;
  std::optional<Teuchos::TimeMonitor> monitor;
  int depth = 0;  // stages nest in themselves where Loxos preconditions inside Loxos
};

Stage::Stage(const char* name) {
  static std::map<const char*, Record> records;
  record_ = &records[name];
  // A sole owner means that the application has cleared Teuchos's counters.
  if (record_->depth == 0 && record_->timer.strong_count() <= 1) {
    record_->region = std::string("Loxos::") + name;
    record_->timer = Teuchos::TimeMonitor::getNewCounter(std::string("Loxos: ") + name);
  }
  if (record_->depth++ == 0) {
    record_->monitor.emplace(*record_->timer);
  }
  Kokkos::Profiling::pushRegion(record_->region);
  if (stageObserver()) {
    stageObserver()(name);
  }
}

Stage::~Stage() {
  Kokkos::Profiling::popRegion();
  if (--record_->depth == 0) {
    record_->monitor.reset();
  }
}

void Stage::observe(std::function<void(const char*)> observer) {
  stageObserver() = std::move(observer);
}

}  // namespace Loxos::Details
