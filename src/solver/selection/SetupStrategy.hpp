#pragma once

#include "solver/Hierarchy.hpp"

namespace Loxos::Details {

class Attempts;

/// What has become of a strategy in one setup.
struct StrategyStatus {
  enum class Kind {
    Applicable,
    Irrelevant,   ///< it is not meant for this matrix, which needs no mention
    RuledOut,     ///< by a parameter
    PassedOver,   ///< for a cause that matters only if the result is poor
    Abandoned,    ///< its first steps showed that it would be in vain
    Failed,       ///< numerically, or because it would not fit
    OutOfMemory,  ///< an allocation failed
  };

  Kind kind = Kind::Applicable;
  std::string cause{};
};

/// One way to build a preconditioner. In all methods, `latest` is the last preconditioner that this setup has
/// built and still holds, or null. All but the accessors are collective.
class SetupStrategy {
 public:
  /// `name` follows "a" in messages.
  SetupStrategy(SetupContext& context, const char* name) : context_(context), name_(name) {}
  virtual ~SetupStrategy() = default;

  /// If the strategy does not apply, this records the cause. One that has failed never applies again.
  bool isApplicable(const Hierarchy* latest);

  /// Gives none if the strategy is abandoned. It may free the levels of earlier attempts to make room.
  /// Throws SetupFailure or std::bad_alloc.
  virtual std::optional<Hierarchy> build(Attempts& attempts) = 0;

  /// The most predicted iterations at which the result is good enough to end the search.
  virtual double goodIterations(const Hierarchy& /*built*/) const { return poorIterations; }
  /// True if a safer strategy of about the same cost comes next, so that the test need only show whether the
  /// result is good.
  virtual bool isTentative() const { return false; }

  /// Runs work for this strategy, and records the cause if that fails.
  bool succeedsIn(const std::function<void()>& work);
  void setStatus(StrategyStatus status) { status_ = std::move(status); }
  void countResult() { ++numResults_; }

  const StrategyStatus& status() const { return status_; }
  bool hasFailed() const { return status_.kind == Kind::Failed || status_.kind == Kind::OutOfMemory; }
  int numResults() const { return numResults_; }
  /// A sentence on the status for the user, or nothing.
  std::string note(bool isResultPoor) const;

 protected:
  using Kind = StrategyStatus::Kind;

  virtual StrategyStatus applicability(const Hierarchy* latest) = 0;

  static StrategyStatus applicableIf(bool holds) { return {holds ? Kind::Applicable : Kind::Irrelevant}; }
  const ScaledMatrix& finest(MatrixPart part) const { return context_.preprocessed(part).finest; }

  SetupContext& context_;
  const Settings& settings_ = context_.settings;

 private:
  const char* name_;
  StrategyStatus status_;
  int numResults_ = 0;
};

}  // namespace Loxos::Details
