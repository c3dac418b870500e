#pragma once

#include <complex>

#include "krylov/VectorSpace.hpp"

namespace Loxos::Details {

/// One run of a preconditioned Krylov method on A d = r, from d = 0, for one vector or a block. The methods
/// are flexible, so the preconditioner need not be linear. All operations are collective.
class KrylovRun {
 public:
  virtual ~KrylovRun() = default;

  virtual void step() = 0;
  /// The eigenvalues of the preconditioned matrix, as the coefficients of the steps so far estimate them.
  virtual std::vector<std::complex<double>> ritzValues(int column) const = 0;

  int steps() const { return steps_; }
  /// The weighted norms of r - A d, by the method's own recurrence.
  const ByColumn& residuals() const { return residuals_; }

  enum class State { Running, Stopped, IndefiniteMatrix, IndefinitePreconditioner, NotFinite };
  /// Further steps change only the columns that are running.
  State state(int column) const { return states_[column]; }
  void stop(int column) {
    states_[column] = state(column) == State::Running ? State::Stopped : state(column);
  }

 protected:
  int steps_ = 0;
  ByColumn residuals_{};
  std::array<State, blockWidth> states_{};
};

inline bool isBreakdown(KrylovRun::State state) {
  return state != KrylovRun::State::Running && state != KrylovRun::State::Stopped;
}

/// A run that shows its vectors.
template <class VectorType>
class KrylovMethodOn : public KrylovRun {
 public:
  using Vector = VectorType;

  /// x += factor d
  virtual void addSolution(const ByColumn& factor, const Vector& x) const = 0;
  /// The last search direction, in which the errors that the preconditioner reduces least stand out.
  virtual const Vector& direction() const = 0;
  /// A vector that the caller may use until the next step.
  virtual Vector scratch() const = 0;
};

}  // namespace Loxos::Details
