#pragma once

#include "base/Text.hpp"
#include "solver/Hierarchy.hpp"

// Work is counted in bytes of memory traffic, and never by the clock, so that every run decides alike.
namespace Loxos::Details {

/// One way to build a preconditioner, and what became of it. `latest` is the last that was built, or null.
/// All that is virtual is collective.
class Rung {
 public:
  /// Why a rung does not apply. The text is empty unless the user should be told.
  using Obstacle = std::optional<std::string>;

  Rung(SetupContext& context, const char* name) : context_(context), name_(name) {}
  virtual ~Rung() = default;

  virtual Obstacle obstacle(const Hierarchy* latest) = 0;
  /// The work of building it and of the expected solves. It need only be rough if it is far above `budget`.
  virtual double cost(double /*budget*/) { return 0; }
  /// Throws SetupFailure, or std::bad_alloc, if it cannot be built.
  virtual Hierarchy build(const Hierarchy* latest) = 0;
  /// The most predicted iterations for which its result is good.
  virtual double goodIterations() const { return poorIterations; }

  bool isOpen(const Hierarchy* latest) {
    const Obstacle found = hasEnded_ ? "" : obstacle(latest);
    if (found && !found->empty()) {
      passOver(*found);
    }
    return !found;
  }
  void passOver(const std::string& reason) { fate_ = "was not taken: " + reason; }
  /// It is not tried again. `fate` continues a sentence that begins with its name, and may be empty.
  void end(const std::string& fate) {
    hasEnded_ = true;
    fate_ = fate;
  }
  void reopen() {
    hasEnded_ = false;
    fate_.clear();
  }
  /// Ends it if the work fails.
  bool succeedsIn(const std::function<void()>& work) {
    const auto failure = context_.failureOf(work);
    if (failure) {
      end(*failure);
    }
    return !failure;
  }
  /// A space and a sentence, or nothing. Beside a good result only failures and parameters are of interest.
  std::string note(bool isResultPoor) const {
    const bool matters = isResultPoor || hasEnded_ || fate_.find('"') != std::string::npos;
    return matters && !fate_.empty() ? concat(' ', name_, ' ', fate_, '.') : "";
  }

 protected:
  static Obstacle unless(bool applies) { return applies ? Obstacle() : ""; }
  const ScaledMatrix& finest(MatrixPart part) const { return context_.admitted(part).finest; }

  SetupContext& context_;
  const Settings& settings_ = context_.settings;

 private:
  const char* name_;
  bool hasEnded_ = false;
  std::string fate_;
};

}  // namespace Loxos::Details
