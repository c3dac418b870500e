#include "krylov/ConjugateGradients.hpp"

#include "krylov/KrylovMethod.hpp"

namespace Loxos::Details {
namespace {

/// A LinearSystem as CG sees it: with a weighted norm, and with residuals that stay in the range.
struct WeightedSystem {
  using Vector = VectorSpace::Vector;

  const LinearSystem& system;
  const VectorSpace& space;
  Vector weights;
  Projection projectOntoRange;
  double sign = system.sign;
  bool isDefinite = system.allowsCG;

  void precondition(const Vector& r, const Vector& z) const {
    system.precondition(space.view(r), space.view(z));
  }
  ByColumn norm(const Vector& r) const { return space.norm(weights, r); }

  ByColumn multiplyWithEnergy(const Vector& p, const Vector& Ap) const {
    const ByColumn energies = space.multiplyWithEnergy(p, Ap);
    if (!projectOntoRange) {
      return energies;
    }
    projectOntoRange(space.view(Ap));
    return space.dots({p}, Ap).front();
  }

  ByColumn reduce(const ByColumn& alpha, const Vector& Ap, const Vector& r) const {
    const ByColumn norms = space.reduce(alpha, Ap, r, weights);
    if (!projectOntoRange) {
      return norms;
    }
    projectOntoRange(space.view(r));  // or the rounding errors of earlier steps would come to rule r
    return norm(r);
  }
};

}  // namespace

std::unique_ptr<KrylovMethod> startConjugateGradients(const KrylovStart& start) {
  return std::make_unique<ConjugateGradients<WeightedSystem>>(
      WeightedSystem{start.system, start.space, start.weights, start.projectOntoRange}, start.r,
      start.preconditioned.size() > 0 ? std::optional(start.preconditioned) : std::nullopt);
}

}  // namespace Loxos::Details
