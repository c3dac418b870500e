#include "base/SuspendedTraps.hpp"

#include <optional>
#include <utility>

#include "base/Execution.hpp"

namespace Loxos::Details {
namespace {

#ifdef __GLIBC__
/// None on a thread that was started while the traps were suspended, and so has not inherited them.
thread_local std::optional<int> trapsOfThread;

/// A loop with one iteration for each thread gives each its own.
template <class Work>
void onEachThread(const Work& work) {
  if (Kokkos::is_initialized()) {
    forEach("Loxos::traps", defaultInstance<ExecutionSpace>().concurrency(), [&](int) { work(); });
  }
}
#endif

}  // namespace

SuspendedTraps::SuspendedTraps() {
#ifdef __GLIBC__
  traps_ = fegetexcept();
#endif
  std::feholdexcept(&environment_);
#ifdef __GLIBC__
  if (traps_ > 0) {
    onEachThread([] { trapsOfThread = trapsOfThread.value_or(0) | fedisableexcept(FE_ALL_EXCEPT); });
  }
#endif
}

SuspendedTraps::~SuspendedTraps() {
#ifdef __GLIBC__
  if (traps_ > 0) {
    onEachThread([&] {
      std::feclearexcept(FE_ALL_EXCEPT);
      feenableexcept(std::exchange(trapsOfThread, std::nullopt).value_or(traps_));
    });
  }
#endif
  std::fesetenv(&environment_);
}

}  // namespace Loxos::Details
