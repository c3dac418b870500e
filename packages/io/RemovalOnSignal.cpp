#include "io/RemovalOnSignal.hpp"

#include <unistd.h>

#include <array>
#include <atomic>
#include <csignal>

namespace Loxos::Tools {
namespace {

constexpr std::array endingSignals{SIGHUP,  SIGINT,  SIGQUIT, SIGPIPE, SIGALRM,
                                   SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};

std::atomic<const char*> doomedPath{nullptr};

extern "C" void removeAndEnd(int signal) {
  if (const char* path = doomedPath) {
    unlink(path);
  }
  static_cast<void>(std::signal(signal, SIG_DFL));
  static_cast<void>(std::raise(signal));
}

/// Signals that are ignored, or that have a handler of their own, are left alone.
void replaceHandlers(void (*from)(int), void (*to)(int)) {
  for (const int signal : endingSignals) {
    struct sigaction action {};
    if (sigaction(signal, nullptr, &action) == 0 && action.sa_handler == from) {
      action.sa_handler = to;
      sigaction(signal, &action, nullptr);
    }
  }
}

}  // namespace

RemovalOnSignal::RemovalOnSignal(std::string path) : path_(std::move(path)) {
  doomedPath = path_.c_str();
  replaceHandlers(SIG_DFL, removeAndEnd);
}

RemovalOnSignal::~RemovalOnSignal() {
  replaceHandlers(removeAndEnd, SIG_DFL);
  doomedPath = nullptr;
}

}  // namespace Loxos::Tools
