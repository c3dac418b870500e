#include "solver/TransposedLevels.hpp"

#include "setup/reuse/KeptInterpolation.hpp"
#include "solver/HierarchyBuilder.hpp"
#include "solver/Inspection.hpp"

namespace Loxos::Details {

std::shared_ptr<CyclePreconditioner> withTransposedLevels(const Hierarchy& hierarchy, SetupContext& context) {
  PreprocessedMatrix preprocessed = preprocess(context.problem.viewMatrix(), hierarchy.part);
  preprocessed.finest.A = transpose(preprocessed.finest.A, Content::Values);
  HierarchyBuilder builder(context, preprocessed, hierarchy.strategy);
  descendWithInterpolation(
      std::exchange(preprocessed.finest, {}), hierarchy.kept.levels,
      [&](std::size_t l) { return interpolationOf(hierarchy, l); }, context.traffic, builder.sink());
  std::shared_ptr<CyclePreconditioner> M = builder.finish().preconditioner;
  M->projectOut(hierarchy.kept.nullSpace);
  return M;
}

}  // namespace Loxos::Details
