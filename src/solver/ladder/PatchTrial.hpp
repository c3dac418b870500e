#pragma once

#include "base/Stage.hpp"
#include "setup/admission/Patch.hpp"
#include "solver/HierarchyTest.hpp"
#include "solver/ladder/BootstrapRungs.hpp"
#include "solver/ladder/PlainRungs.hpp"

namespace Loxos::Details {

/// Tries multigrid on a small patch of a large matrix, to spare a setup that would be in vain. Both questions
/// are collective, and are answered with false if the matrix has no patch.
class PatchTrial {
 public:
  explicit PatchTrial(SetupContext& context) : context_(context) {}

  bool arePlainLevelsPoor() {
    // Without positive couplings, plain levels seldom fail.
    return hasPatch(context_.user()) &&
           showsCancellation(context_.admitted(MatrixPart::Symmetric).finest.A) &&
           holdsOnPatch([](const Hierarchy& plain, SetupContext&) { return plain.prediction.isPoor(); });
  }

  bool doesRichCoarseningStall() {
    return hasPatch(context_.user()) && holdsOnPatch([](const Hierarchy& plain, SetupContext& small) {
             RichRung rich(small);
             if (!rich.isOpen(&plain)) {
               return false;
             }
             rich.learnFrom(plain);
             rich.coarsenFinest();
             return rich.keptShare() > RichTuning::stalledShareOfPatch;
           });
  }

 private:
  /// A patch that fails tells nothing. If the fault is real, the whole matrix will show it.
  template <class Test>
  bool holdsOnPatch(const Test& test) {
    if (!context_.settings.smoother.isBuiltIn()) {
      return false;
    }
    try {
      return context_.comm().guard([&] {
        const Stage stage("patch");
        const Patch patch = patchOf(context_.user(), context_.problem.userVectors);
        SetupContext small({patch.matrix.A.rowPartition, [&] { return patch.matrix; }, patch.vectors, {}},
                           context_.settings, context_.makeSmoother);
        Hierarchy plain = PlainRung(small, "", MatrixPart::Whole).build(nullptr);
        testHierarchy(plain, small, [](double iterations) { return iterations > poorIterations; });
        return test(plain, small);
      });
    } catch (const Error&) {
      return false;
    } catch (const std::bad_alloc&) {
      return false;
    }
  }

  SetupContext& context_;
};

}  // namespace Loxos::Details
