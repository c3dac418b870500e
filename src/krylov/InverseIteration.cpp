#include "krylov/InverseIteration.hpp"

#include "base/Stage.hpp"

namespace Loxos::Details {

std::vector<VectorSpace::Vector> termsOfSolution(const KrylovStart& start, int count, int steps) {
  const Stage stage("inverse iteration");
  const auto method = startKrylovMethod(start);
  std::vector<VectorSpace::Vector> terms;
  for (int k = 1; k <= count; ++k) {
    const auto term = terms.emplace_back(start.space.zero());
    if (k > 1) {
      method->addSolution(allColumns(-1), term);
    }
    while (method->steps() < k * steps) {
      method->step();
    }
    method->addSolution(allColumns(1), term);
  }
  return terms;
}

Array<double> nullPartOf(const KrylovStart& start, double rounding) {
  const Stage stage("null space");
  const VectorSpace& space = start.space;
  const auto x = space.copyOf(start.r);
  const auto sizes = space.create();
  const auto diagonal = space.from(start.system.A.diagonal().onHost());
  // The first run takes away most of x, and so leaves rounding that is large beside the rest.
  for (int run = 0; run < 2; ++run) {
    space.combine(allColumns(1), x, {}, sizes);
    space.weigh(diagonal, sizes);
    const double goal = rounding * space.norm(start.weights, sizes)[0];
    space.multiply(x, start.r);
    if (start.projectOntoRange) {
      start.projectOntoRange(space.view(start.r));
    }
    // Rounding leaves a trace of the null vector in the residual. CG would diverge on it, where GMRES levels
    // off.
    constexpr double nearGoal =
        100;  // within this multiple, a residual that no longer halves has levelled off
    const auto method = startGmres(start);
    for (double before = INFINITY; method->steps() < defaultRestart && method->residuals()[0] > goal &&
                                   method->state(0) == KrylovMethod::State::Running &&
                                   !(before < nearGoal * goal && method->residuals()[0] > before / 2);) {
      before = method->residuals()[0];
      method->step();
    }
    method->addSolution(allColumns(-1), x);
  }
  return space.onHost(x);
}

}  // namespace Loxos::Details
