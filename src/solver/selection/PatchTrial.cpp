#include "solver/selection/PatchTrial.hpp"

#include "base/Stage.hpp"
#include "setup/preprocessing/Patch.hpp"
#include "setup/vectors/Sweeps.hpp"
#include "solver/HierarchyTest.hpp"
#include "solver/selection/PlainStrategies.hpp"

namespace Loxos::Details {

bool holdsOnPatch(SetupContext& context,
                  const std::function<bool(const Hierarchy& plain, SetupContext& patch)>& question) {
  if (!hasPatch(context.user()) || !context.settings.smoother.isBuiltIn()) {
    return false;
  }
  // A patch that fails tells nothing. If the fault is real, the whole matrix will show it.
  try {
    return context.comm().guard([&] {
      const Stage stage("patch");
      const Patch patch = patchOf(context.user(), context.problem.userVectors);
      SetupContext small({patch.matrix.A.rowPartition, [&] { return patch.matrix; }, patch.vectors, {}},
                         context.settings, context.makeSmoother);
      Hierarchy plain = plainLevels(small, MatrixPart::Whole, Precision::Single);
      testHierarchy(plain, small, poorIterations);
      return question(plain, small);
    });
  } catch (const Error&) {
    return false;
  } catch (const std::bad_alloc&) {
    return false;
  }
}

bool arePlainLevelsPoorOnPatch(SetupContext& context) {
  // Without positive couplings, plain levels seldom fail.
  return hasPatch(context.user()) &&
         showsCancellation(context.preprocessed(MatrixPart::Symmetric).finest.A) &&
         holdsOnPatch(context,
                      [](const Hierarchy& plain, SetupContext&) { return plain.prediction.isPoor(); });
}

}  // namespace Loxos::Details
