#pragma once

namespace Loxos::Details {

/// The timers of a host library. Any thread may call them.
class StageTimers {
 public:
  virtual ~StageTimers() = default;

  /// Returns whether stop() is to follow.
  virtual bool start(const char* name) = 0;
  virtual void stop(const char* name) = 0;
};

/// While it lives, a Kokkos region "Loxos::name" is open and the host's timer of that name runs.
class Stage {
 public:
  /// `name` must be a literal.
  explicit Stage(const char* name);
  ~Stage();
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;

  /// The timers must outlive all later stages.
  static void timeWith(StageTimers& timers);

  using Watcher = void (*)(const char* name, int isBeginning);
  /// For the stages of the calling thread. It may be null.
  static void watchWith(Watcher watcher);

 private:
  const char* name_;
  StageTimers* timers_;
  Watcher watcher_;
};

}  // namespace Loxos::Details
