#include "trilinos/TeuchosTimers.hpp"

#include <Teuchos_TimeMonitor.hpp>
#include <map>
#include <mutex>
#include <optional>

#include "base/Stage.hpp"

namespace Loxos::Details {
namespace {

class TeuchosTimers : public StageTimers {
 public:
  bool start(const char* name) override {
    if (!owner_.try_lock()) {
      return false;
    }
    Record& record = records_[name];
    if (record.depth++ == 0) {
      // A sole owner means that the application has cleared Teuchos's counters.
      if (record.timer.strong_count() <= 1) {
        record.timer = Teuchos::TimeMonitor::getNewCounter(std::string("Loxos: ") + name);
      }
      record.monitor.emplace(*record.timer);
    }
    return true;
  }

  void stop(const char* name) override {
    Record& record = records_.find(name)->second;
    if (--record.depth == 0) {
      record.monitor.reset();
    }
    owner_.unlock();
  }

 private:
  struct Record {
    Teuchos::RCP<Teuchos::Time> timer;
    std::optional<Teuchos::TimeMonitor> monitor;
    int depth = 0;  ///< stages nest in themselves where Loxos preconditions inside Loxos
  };

  std::recursive_mutex owner_;  ///< held from the start of a stage to its end
  std::map<std::string_view, Record> records_;
};

}  // namespace

void timeStagesWithTeuchos() {
  static TeuchosTimers timers;
  Stage::timeWith(timers);
}

}  // namespace Loxos::Details
