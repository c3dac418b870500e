#pragma once

#include <memory>

#include "krylov/KrylovRun.hpp"
#include "krylov/LinearSystem.hpp"

namespace Loxos::Details {

/// The most steps of GMRES between restarts, unless the user names another number.
constexpr int defaultRestart = 50;

using KrylovMethod = KrylovMethodOn<VectorSpace::Vector>;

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
