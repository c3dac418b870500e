#pragma once

#include <chrono>
#include <streambuf>

namespace Loxos::Tools {

/// While it lives, a terminal shows the running stage on a line that any other output replaces.
class Progress : private std::streambuf {
 public:
  /// Whether the standard output ends up on a terminal.
  static bool hasTerminal();

  explicit Progress(bool isShown);
  ~Progress() override;
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;

 private:
  using Clock = std::chrono::steady_clock;

  void show(const char* stage);
  void clear();
  int overflow(int character) override;
  int sync() override;

  std::streambuf* terminal_ = nullptr;
  Clock::time_point start_ = Clock::now();
  Clock::time_point lastShown_ = start_;
  bool isOnScreen_ = false;
  bool isAtLineStart_ = true;
};

}  // namespace Loxos::Tools
