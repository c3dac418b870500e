#include "driver/Progress.hpp"

#include <unistd.h>

#include <Kokkos_Core.hpp>
#include <filesystem>
#include <iostream>
#include <string>

#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

Progress* shown = nullptr;

}  // namespace

bool Progress::hasTerminal() {
  // mpirun gives its ranks a terminal for output, though not for errors, wherever its own output goes.
  std::error_code unknown;
  const std::string parentOutput =
      std::filesystem::read_symlink(concat("/proc/", getppid(), "/fd/1"), unknown).string();
  return isatty(STDOUT_FILENO) != 0 &&
         (isatty(STDERR_FILENO) != 0 || parentOutput.rfind("/dev/pts/", 0) == 0);
}

Progress::Progress(bool isShown) {
  if (isShown && !Kokkos::Tools::profileLibraryLoaded()) {  // a profiler has the first claim on the regions
    terminal_ = std::cout.rdbuf(this);
    shown = this;
    Kokkos::Tools::Experimental::set_push_region_callback([](const char* region) {
      if (const std::string_view prefix = "Loxos::";
          std::string_view(region).substr(0, prefix.size()) == prefix) {
        shown->show(region + prefix.size());
      }
    });
  }
}

Progress::~Progress() {
  if (terminal_ != nullptr) {
    Kokkos::Tools::Experimental::set_push_region_callback(nullptr);
    clear();
    std::cout.rdbuf(terminal_);
  }
}

void Progress::show(const char* stage) {
  const Clock::time_point now = Clock::now();
  const bool isLongStage = stage == std::string("reading") || stage == std::string("assembly");
  if (!isAtLineStart_ || (now - lastShown_ < std::chrono::milliseconds(100) && !isLongStage)) {
    return;
  }
  clear();
  const std::string line =
      concat('[', std::chrono::duration_cast<std::chrono::seconds>(now - start_).count(), " s] ", stage);
  terminal_->sputn(line.data(), static_cast<std::streamsize>(line.size()));
  terminal_->pubsync();
  lastShown_ = now;
  isOnScreen_ = true;
}

void Progress::clear() {
  if (isOnScreen_) {
    terminal_->sputn("\r\x1b[K", 4);
    isOnScreen_ = false;
  }
}

int Progress::overflow(int character) {
  clear();
  isAtLineStart_ = character == '\n';
  return character == traits_type::eof() ? 0 : terminal_->sputc(static_cast<char>(character));
}

int Progress::sync() {
  clear();
  return terminal_->pubsync();
}

}  // namespace Loxos::Tools
