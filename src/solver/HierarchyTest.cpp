#include "solver/HierarchyTest.hpp"

#include "base/Entrywise.hpp"
#include "base/Random.hpp"
#include "krylov/InverseIteration.hpp"
#include "setup/nullspace/FloatingParts.hpp"
#include "setup/nullspace/Settings.hpp"

namespace Loxos::Details {
namespace {

class HierarchyTest {
 public:
  HierarchyTest(Hierarchy& hierarchy, SetupContext& context)
      : hierarchy_(hierarchy),
        context_(context),
        A_(context.user().A),
        space_(A_, 1),
        weights_(space_.from(hierarchy.inverse->residualWeights())) {}

  void run(PredictionPlan plan) {
    NullSpace& nullSpace = hierarchy_.kept.nullSpace;
    hasZeroRowSums_ = rowsSumToZero(A_, NullSpaceTuning::roundedRowSum);
    if (hierarchy_.seemsSingular || hasZeroRowSums_ || nullSpace.dimension > 0) {
      computed_ = nullSpace.basis;  // those of the levels that these replace
      findNullVectors();
    }
    Prediction& prediction = hierarchy_.prediction;
    bool isConsistent = false;
    // Old levels that meet a new null vector fail their test, and the full setup that follows finds it.
    plan.stopsAtNullVector = !hierarchy_.isReused || hierarchy_.factorization || nullSpace.dimension > 0;
    while (true) {
      const LinearSystem system = hierarchy_.inverse->systemWith(A_);
      prediction = predict({system, space_, rightHandSide(system, isConsistent), weights_, false}, plan);
      // A factorisation is exact at once on all but a null vector.
      const bool isSuspect =
          prediction.suggestsNullVector || (hierarchy_.factorization && prediction.steps > 1);
      const bool hasRoom = static_cast<int>(computed_.size()) < NullSpaceTuning::mostHiddenVectors;
      if (plan.stopsAtNullVector && isSuspect && hasRoom && addHiddenNullVector(system)) {
        continue;
      }
      const bool hasBrokenDown = prediction.state != KrylovMethod::State::Running;
      if (!plan.stopsAtNullVector || !isSuspect || (prediction.isSettled && hasRoom)) {
        if (hasBrokenDown || prediction.diverges) {
          fail(prediction, system);
        }
        return;
      }
      // The matrix is singular in a way that cannot be projected out, or else it is merely hard.
      const bool blamesCycle = prediction.state == KrylovMethod::State::IndefinitePreconditioner &&
                               !hasZeroRowSums_ && nullSpace.dimension == 0;
      isConsistent = !hasRoom || (hasBrokenDown && !blamesCycle && !isNegative(prediction.slowError, system));
      plan.stopsAtNullVector = false;
    }
  }

 private:
  /// Uniform noise in the units of the finest level.
  VectorSpace::Vector noise() {
    constexpr int unusedByTestVectors = -1;
    const RowIds& ids = context_.user().ids;
    return space_.tabulate([&, index = static_cast<int>(computed_.size())](int i, int) {
      return PointRandom(unusedByTestVectors, ids.fromZero(i))(index) / weights_(i);
    });
  }

  /// Noise has a smooth solution, which shows the slow errors. A times noise does not, but is in the range.
  VectorSpace::Vector rightHandSide(const LinearSystem& system, bool isConsistent) {
    auto b = noise();
    if (isConsistent || !hierarchy_.kept.nullSpace.isTwoSided) {
      const Array<double>& scale = hierarchy_.kept.levels.front().scale;
      space_.multiply(space_.tabulate([&](int i, int) { return b(i) * weights_(i) * scale(i); }), b);
    } else if (system.projectOntoRange) {
      system.projectOntoRange(space_.view(b));
    } else if (system.allowsCG && hasZeroRowSums_) {
      subtractMean(A_.rowPartition, weights_, b);  // a Neumann problem whose entries were rounded
    }
    return b;
  }

  /// Returns whether there are more than before.
  bool findNullVectors() {
    NullSpace& nullSpace = hierarchy_.kept.nullSpace;
    const long long before = nullSpace.dimension;
    const AdmittedMatrix& admitted = context_.admitted(hierarchy_.part);
    nullSpace = findNullSpace(admitted.finest, admitted.frame, A_, context_.problem.userVectors, computed_);
    hierarchy_.inverse->projectOut(nullSpace);
    return nullSpace.dimension > before;
  }

  bool addHiddenNullVector(const LinearSystem& system) {
    computed_.push_back(nullPartOfSolution({system, space_, noise(), weights_}));
    return findNullVectors();
  }

  bool isNegative(const Array<double>& v, const LinearSystem& system) const {
    const auto scaled = quotient(v, hierarchy_.kept.levels.front().scale);
    return system.sign * dot(A_.rowPartition, v, productOf(A_, v)) <
           negativeEnergy * dot(A_.rowPartition, scaled, scaled);
  }

  [[noreturn]] void fail(const Prediction& prediction, const LinearSystem& system) const {
    if (system.allowsCG && isNegative(prediction.slowError, system)) {
      throw NegativeEnergy("CG found a vector with v^T A v < 0");
    }
    if (prediction.diverges) {
      throw SetupFailure("its cycle diverges");
    }
    throw SetupFailure(prediction.state == KrylovMethod::State::IndefinitePreconditioner
                           ? "the cycle is not definite"
                           : "the Krylov method broke down");
  }

  Hierarchy& hierarchy_;
  SetupContext& context_;
  Matrix A_;
  VectorSpace space_;
  VectorSpace::Vector weights_;
  std::vector<Array<double>> computed_;  ///< candidates for null vectors
  bool hasZeroRowSums_ = false;
};

}  // namespace

void testHierarchy(Hierarchy& hierarchy, SetupContext& context, const std::function<bool(double)>& isTooSlow,
                   int mostSteps) {
  const int leastSteps = context.settings.setup.bootstrap.testCycles;
  HierarchyTest(hierarchy, context).run({leastSteps, larger(mostSteps, leastSteps), isTooSlow});
}

}  // namespace Loxos::Details
