#include "cycle/coarsest/CoarsestSolver.hpp"

#include "cycle/coarsest/DirectSolver.hpp"

namespace Loxos::Details {

std::unique_ptr<CoarsestSolver> coarsestSolverFor(const ScaledMatrix& level,
                                                  const CoarsestSettings& settings) {
  return level.partition().size() <= settings.maxDirectSize ? std::make_unique<DirectSolver>(level) : nullptr;
}

}  // namespace Loxos::Details
