#include "krylov/InverseIteration.hpp"

#include <cfloat>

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

Array<double> nullPartOfSolution(const KrylovStart& start) {
  const Stage stage("null space");
  const VectorSpace& space = start.space;
  const auto x = space.create();
  const auto scaled = space.create();
  start.system.precondition(space.view(start.r), space.view(x));
  // The first run takes away most of x, and so leaves rounding that is large beside the rest.
  for (int run = 0; run < 2; ++run) {
    space.unweigh(start.weights, x, scaled);
    const double goal = DBL_EPSILON * space.safeNorm(scaled)[0];
    space.multiply(x, start.r);
    const auto method = startKrylovMethod(start);
    // Rounding leaves a trace of the null vector in the residual, and once that rules, the method diverges.
    for (double least = INFINITY; method->steps() < defaultRestart && method->residuals()[0] > goal &&
                                  method->state(0) == KrylovMethod::State::Running &&
                                  !(least < 100 * goal && method->residuals()[0] > least / 2);) {
      least = smaller(least, method->residuals()[0]);
      method->step();
    }
    method->addSolution(allColumns(-1), x);
  }
  return slice(x, 0, space.numRows());
}

}  // namespace Loxos::Details
