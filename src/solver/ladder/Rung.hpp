#pragma once

#include "solver/Hierarchy.hpp"

// Work is counted in bytes of memory traffic, and never by the clock, so that every run decides alike.
namespace Loxos::Details {

/// One way to build a preconditioner. `latest` is the last that was built, or null. All methods are
/// collective.
class Rung {
 public:
  explicit Rung(SetupContext& context) : context_(context) {}
  virtual ~Rung() = default;

  /// For messages.
  virtual const char* name() const = 0;
  /// Why it does not apply, or nothing if it does. The text is empty unless the user should be told.
  virtual std::optional<std::string> obstacle(const Hierarchy* latest) = 0;
  /// The work of building it and of the expected solves. It need only be rough if it is far above `budget`.
  virtual double cost(double /*budget*/) { return 0; }
  /// Throws SetupFailure, or std::bad_alloc, if it cannot be built.
  virtual Hierarchy build(const Hierarchy* latest) = 0;
  /// The most predicted iterations for which its result is good.
  virtual double goodIterations() const { return poorIterations; }

 protected:
  SetupContext& context_;
};

std::unique_ptr<Rung> smootherRung(SetupContext& context);
std::unique_ptr<Rung> plainRung(SetupContext& context, MatrixPart part);
/// One of the paper's bootstrap cycles each time that it is built. Both rungs count theirs in `cycles`.
std::unique_ptr<Rung> bootstrapRung(SetupContext& context, int& cycles);
/// Builds another rung if that costs less than the work given, and returns whether it has.
using CheaperRung = std::function<bool(double)>;
std::unique_ptr<Rung> richRung(SetupContext& context, int& cycles, CheaperRung tryCheaper);
std::unique_ptr<Rung> directRung(SetupContext& context);

/// What the direct rung builds, with the analysis that `factorization` may hold.
Hierarchy factorize(SetupContext& context, const std::shared_ptr<SparseFactorization>& factorization);

/// Whether plain levels are poor even on a small patch of a large matrix.
bool isSlowOnPatch(SetupContext& context);

/// Runs the work, and returns the exception with which it failed on all ranks, if another rung might not.
std::exception_ptr tryToBuild(Communicator& comm, const std::function<void()>& work);

}  // namespace Loxos::Details
