#pragma once

#include "cycle/Cycle.hpp"
#include "setup/Coarsen.hpp"
#include "setup/admission/Admission.hpp"
#include "solver/parameters/Settings.hpp"

namespace Loxos::Details {

/// Everything that the user provides, by owned row.
struct Problem {
  Partition partition;
  /// A fresh copy of the matrix with no entry repeated. The caller may overwrite its values, but its columns
  /// may be the user's own. Collective.
  std::function<Matrix()> copyMatrix;
  Array<GlobalId> userIds;
  std::vector<Array<double>> userVectors;
  Array<bool> startingSet;  ///< may be empty
};

/// One request for a setup.
struct Job {
  Problem problem;
  Settings settings;
  SmootherFactory makeSmoother;
  TrafficByLevel traffic{};  ///< spent on it so far

  Communicator& comm() const { return problem.partition.comm(); }
  bool isReusable() const { return settings.reuse.kept != Reuse::None; }
  /// A system has more kinds of smooth error to fit, and like rich levels gains from a further sweep.
  bool isSystem() const { return problem.userVectors.size() > 1; }
  Method method() { return methodOfThePaper(settings.setup, problem.startingSet, traffic); }
  CyclePlan cyclePlan(bool isRich) const {
    return {settings.cycle, settings.smoother, settings.coarsest, makeSmoother,
            isRich || isSystem() ? RichTuning::levelsWithExtraSweep : 0};
  }

  // These two are collective.
  AdmittedMatrix admitMatrix() const { return admit(problem.copyMatrix, problem.userIds); }
  TestVectors startVectors(const ScaledMatrix& finest) const {
    return initialTestVectors(finest, problem.userVectors, problem.userIds, settings.setup.vectors);
  }
};

}  // namespace Loxos::Details
