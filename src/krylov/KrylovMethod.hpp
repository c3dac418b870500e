#pragma once

#include <complex>
#include <memory>

#include "krylov/LinearSystem.hpp"
#include "krylov/VectorSpace.hpp"

namespace Loxos::Details {

/// The most steps of GMRES between restarts, unless the user names another number.
constexpr int defaultRestart = 50;

/// One run of a preconditioned Krylov method on A d = r, from d = 0, for one vector or a block. Both methods
/// are flexible, so the preconditioner need not be linear. All operations are collective.
class KrylovMethod {
 public:
  using Vector = VectorSpace::Vector;

  virtual ~KrylovMethod() = default;

  virtual void step() = 0;
  /// x += factor d
  virtual void addSolution(const ByColumn& factor, const Vector& x) const = 0;
  /// The eigenvalues of the preconditioned matrix, as the coefficients of the steps so far estimate them.
  virtual std::vector<std::complex<double>> ritzValues(int column) const = 0;
  /// The last search direction, in which the errors that the preconditioner reduces least stand out.
  virtual const Vector& direction() const = 0;
  /// A vector that the caller may use until the next step.
  virtual Vector scratch() const = 0;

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

/// What a run starts from. The method overwrites r. The system and the space must outlive it.
struct KrylovStart {
  const LinearSystem& system;
  const VectorSpace& space;
  VectorSpace::Vector r;
  VectorSpace::Vector weights;  ///< of the rows in the residual's norm; all positive
  /// For a singular matrix, that onto its range. r must be there, and the method keeps it there.
  Projection projectOntoRange{};
  VectorSpace::Vector preconditioned{};  ///< M r, if the caller has it. The method takes it over.
};

std::unique_ptr<KrylovMethod> startConjugateGradients(const KrylovStart& start);
/// Preconditioned on the right. Each step keeps two more vectors.
std::unique_ptr<KrylovMethod> startGmres(const KrylovStart& start);

/// Starts CG where that is valid, and otherwise GMRES.
inline std::unique_ptr<KrylovMethod> startKrylovMethod(const KrylovStart& start) {
  return start.system.allowsCG ? startConjugateGradients(start) : startGmres(start);
}

}  // namespace Loxos::Details
