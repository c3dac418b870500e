#include "solver/Solver.hpp"

#include <atomic>
#include <cmath>
#include <cstdio>

#include "base/Hash.hpp"
#include "base/MemoryWatch.hpp"
#include "hierarchy/RangeProjection.hpp"
#include "krylov/Solve.hpp"
#include "setup/vectors/Components.hpp"
#include "solver/HierarchyTest.hpp"
#include "solver/Reuse.hpp"
#include "solver/Statistics.hpp"
#include "solver/TransposedLevels.hpp"
#include "solver/parameters/Parameters.hpp"
#include "solver/selection/Selection.hpp"

namespace Loxos::Details {
namespace {

std::vector<double> signatureOf(const SetupContext& context) {
  std::vector<double> signature = signatureOf(context.settings);
  for (const Array<double>& vector : context.problem.userVectors) {
    signature.push_back(hashOf(vector));
  }
  signature.push_back(hashOf(context.problem.startingSet));
  return signature;
}

}  // namespace

Solver::Ready::Ready(SetupContext finished, const Hierarchy& hierarchy)
    : context(std::move(finished)), summary(summarize(hierarchy, context)), inspection(hierarchy, context) {
  context.releaseMatrices();
}

void Solver::setUp(SetupContext context) {
  const Partition partition = context.problem.partition;  // it keeps the communicator alive
  partition.comm().guard([&] {
    std::optional<Communicator::Charge> charge(std::in_place, partition.comm(), context.traffic[0]);
    if (context.settings.numEquations > 1 && context.problem.userVectors.empty()) {
      context.problem.userVectors = constantsOfEachEquation(partition, context.settings.numEquations);
    }
    const std::vector<double> signature = signatureOf(context);
    if (context.settings.reuse.kept != Reuse::None) {  // which promises that the past does not matter
      context.meanSolvesSoFar = partition.comm().max(solvesServed_ / max(setupsMade_, 1.0));
    }
    const bool mayReuse = hierarchy_ && context.settings.reuse.kept != Reuse::None;
    releaseMatrix();
    if (!mayReuse || partition.comm().any(signature != builtFor_)) {
      hierarchy_.reset();
    }
    const MemoryWatch memory;
    context.preparesReuse = hierarchy_ || context.settings.reuse.isAskedFor();
    std::optional<Hierarchy> next = hierarchy_ ? reuse(*hierarchy_, context) : std::nullopt;
    if (!next || !next->isReused) {
      // Its memory serves the new levels, unless the user counts on it to outlive a refusal.
      if (!context.settings.reuse.isAskedFor()) {
        hierarchy_.reset();
      }
      next = chooseHierarchy(context, std::exchange(next, std::nullopt));
    }
    hierarchy_ = std::make_unique<Hierarchy>(std::move(*next));
    hierarchy_->prediction.slowError = {};
    builtFor_ = signature;
    ++setupsMade_;
    charge.reset();
    ready_ = std::make_unique<Ready>(std::move(context), *hierarchy_);
    ready_->summary.peakBytes = partition.comm().sum(memory.peakGrowth());
  });
  static std::atomic<bool> hasWarned{false};
  if (hierarchy_->prediction.isHopeless() && partition.comm().rank() == 0 && !hasWarned.exchange(true)) {
    static_cast<void>(
        std::fprintf(stderr, "Loxos: warning, given only once. %s\n", summary().advice.c_str()));
  }
}

void Solver::clear() {
  ready_.reset();
  hierarchy_.reset();
  solvesServed_ = setupsMade_ = 0;
}

void Solver::countSolves(double count) {
  solvesServed_ += count;
  hierarchy_->factorAge.solves += count;
}

CyclePreconditioner& Solver::preconditionerForTranspose() {
  if (!ready_->forTranspose) {
    ready_->forTranspose = hierarchy_->hasSymmetricLevels() || hierarchy_->factorization
                               ? hierarchy_->preconditioner
                               : withTransposedLevels(*hierarchy_, ready_->context);
  }
  return *ready_->forTranspose;
}

void Solver::apply(double alpha, Columns<const double> X, double beta, Columns<double> Y, bool transposes) {
  CyclePreconditioner& M = *hierarchy_->preconditioner;
  // A Krylov method applies it once more than it iterates.
  countSolves(M.solvesToRoundingInApply() ? X.count : X.count / (hierarchy_->prediction.iterations + 1));
  const auto applyTo = [&](Columns<const double> x, Columns<double> y) {
    transposes ? preconditionerForTranspose().applyTransposed(alpha, x, beta, y) : M.apply(alpha, x, beta, y);
  };
  // A cycle on the device has a buffer of its own for vectors on the host.
  const Memory taken = X.memory == Memory::Host ? Memory::Host : memory();
  ready_->context.comm().guard([&] { withColumnsIn(taken, numRows(), X, Y, beta != 0, applyTo); });
}

PlacedMatrix Solver::presentMatrix() const {
  const Problem& problem = ready_->context.problem;
  const KernelSettings kernels = hierarchy_->preconditioner->cycle().kernels();
  return kernels.arePortable() && problem.viewOnDevice ? problem.viewOnDevice(kernels)
                                                       : PlacedMatrix(problem.viewMatrix().A, kernels);
}

void Solver::projectOntoRange(Columns<double> X) {
  const NullSpace& nullSpace = hierarchy_->kept.nullSpace;
  if (nullSpace.dimension == 0 || !nullSpace.isTwoSided) {
    return;
  }
  ready_->context.comm().guard([&] {
    const auto ones = filled("Loxos::ones", nullSpace.parts.partition.numOwned(), 1.0);
    RangeProjection project(nullSpace, hierarchy_->preconditioner->frame(), {ones.data(), 1});
    for (int c = 0; c < X.count; ++c) {
      project({X.part(c, 1).data, 1});
    }
  });
}

SolveResult Solver::solve(Columns<const double> B, Columns<double> X, const KrylovOptions& options) {
  countSolves(B.count);
  return ready_->context.comm().guard([&] {
    const LinearSystem system = hierarchy_->preconditioner->systemWith(presentMatrix());
    const auto conditioningOf = [](const Prediction& test) -> Conditioning {
      return {test.isSettled ? test.leastEigenvalue : 0.0, test.isLimitedByRounding ? test.error : 0.0};
    };
    // A test that has not settled may have missed an isolated slow mode. Finishing it costs up to a solve.
    const Prediction& test = hierarchy_->prediction;
    const auto confirm = [&] {
      if (!ready_->longTest) {
        const int steps = max(options.maxIterations, KrylovOptions().maxIterations);
        ready_->longTest = testAtLength(*hierarchy_, ready_->context, steps);
      }
      return conditioningOf(*ready_->longTest);
    };
    const bool isConclusive = test.isSettled || test.isLimitedByRounding;
    const Conditioning conditioning =
        isConclusive ? conditioningOf(test) : Conditioning{test.leastEigenvalue, 0, confirm};
    SolveResult result;
    withColumnsIn(memory(), numRows(), B, X, true, [&](Columns<const double> b, Columns<double> x) {
      result = Details::solve(system, conditioning, b, x, options);
    });
    return result;
  });
}

}  // namespace Loxos::Details
