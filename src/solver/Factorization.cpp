#include "solver/Factorization.hpp"

#include "cycle/coarsest/FactorCost.hpp"
#include "distributed/Graphs.hpp"
#include "setup/reuse/KeptInterpolation.hpp"
#include "setup/vectors/NearNullVector.hpp"
#include "solver/HierarchyBuilder.hpp"
#include "solver/HierarchyTest.hpp"

namespace Loxos::Details {
namespace {

using Factorization = std::shared_ptr<SparseFactorization>;

/// "strategy" "direct" promises an exact solve in one substitution.
bool mayApproximate(const SetupContext& context) {
  return context.settings.strategy != Strategy::Direct;
}

bool mayBeSingle(const SetupContext& context) {
  return mayApproximate(context) && canFactorizeInSingle();
}

Precision cheaperPrecision(const FactorSize& size, double solves, const SetupContext& context) {
  return mayBeSingle(context) &&
                 factorCost(size, Precision::Single, solves) < factorCost(size, Precision::Double, solves)
             ? Precision::Single
             : Precision::Double;
}

int stepsToSettleWithin(double iterations) {
  return static_cast<int>(std::ceil(settlingShare * iterations));
}

/// The hierarchy whose only level is solved by the factor, be that computed yet or not.
Hierarchy hierarchyAround(const Factorization& factorization, const PreprocessedMatrix& preprocessed,
                          SetupContext& context) {
  Hierarchy built = HierarchyBuilder::aroundFactor(context, preprocessed, factorization);
  if (factorization->precision() == Precision::Single) {
    built.preconditioner->solveToRoundingInApply(
        preprocessed.finest, weightsOfResidual(preprocessed.finest, context.traits().sizesOfUnknowns));
  }
  return built;
}

/// A solve to rounding needs to know the range of the matrix.
bool isUsable(const Hierarchy& tested, double allowedIterations) {
  const NullSpace& nullSpace = tested.kept.nullSpace;
  return !tested.prediction.isPoor(allowedIterations) &&
         (tested.factorization->precision() == Precision::Double || nullSpace.dimension == 0 ||
          (nullSpace.isTwoSided && !nullSpace.isIncomplete));
}

Hierarchy withNewFactor(const Factorization& factorization, Precision precision, SetupContext& context) {
  PreprocessedMatrix preprocessed = context.takePreprocessed(MatrixPart::Whole);
  factorization->setPrecision(preprocessed.finest, precision);
  Hierarchy built = hierarchyAround(factorization, preprocessed, context);
  factorization->factorize(std::exchange(preprocessed.finest, {}));
  return built;
}

/// None if the factor in single precision fails, or is so weak that one in double would cost less.
std::optional<Hierarchy> tryInSinglePrecision(const Factorization& factorization, const NullSpace& known,
                                              double solves, SetupContext& context) {
  std::optional<Hierarchy> result;
  context.failureOf([&] {
    Hierarchy built = withNewFactor(factorization, Precision::Single, context);
    const double inDouble = factorization->hasRoomFor(Precision::Double)
                                ? factorCost(factorization->size(), Precision::Double, solves)
                                : INFINITY;
    const double allowed = min(inDouble / (solves * built.preconditioner->costOfIteration()), poorIterations);
    built.kept.nullSpace = known;
    testHierarchy(built, context, INFINITY, stepsToSettleWithin(allowed));
    result = isUsable(built, allowed) ? std::optional(std::move(built)) : std::nullopt;
  });
  return result;
}

Hierarchy testedFactor(const Factorization& factorization, Precision wanted, const NullSpace& known,
                       double solves, SetupContext& context) {
  const FactorSize& size = factorization->size();
  if (const double fill = size.entries / size.matrixEntries; fill > context.settings.coarsest.maxFill) {
    throw SetupFailure(concat("it needs a \"coarse: max fill\" of ", std::llround(std::ceil(fill))));
  }
  std::optional<Hierarchy> built;
  if (wanted == Precision::Single ||
      (mayBeSingle(context) && !factorization->hasRoomFor(Precision::Double))) {
    built = tryInSinglePrecision(factorization, known, solves, context);
  }
  if (!built) {
    built = withNewFactor(factorization, Precision::Double, context);
    built->kept.nullSpace = known;
    testHierarchy(*built, context);
  }
  built->factorAge.iterations = built->prediction.iterations;
  return std::move(*built);
}

/// The most iterations with the old factor for which a step costs less than the mean step since it was
/// computed.
double iterationsWorthBearing(const Hierarchy& previous, const SetupContext& context) {
  constexpr double solvesInTest = 0.5;
  const SparseFactorization& factorization = *previous.factorization;
  const double newFactor =
      factorizationCost(factorization.size(), factorization.precision()) /
      ((context.expectedSolves() + solvesInTest) * previous.preconditioner->costOfIteration());
  const double mean = (newFactor + previous.factorAge.iterations) / previous.factorAge.setups;
  const ReuseSettings& settings = context.settings.reuse;
  return std::min({mean, poorIterations,
                   settings.slowdown > 0 ? allowedIterations(previous.kept.baseline, 0, 1, settings) : mean});
}

/// The old factor with the new matrix, unless that would take too many iterations.
std::optional<Hierarchy> tryOldFactor(const Hierarchy& previous, SetupContext& context) {
  const double allowed = iterationsWorthBearing(previous, context);
  std::optional<Hierarchy> result;
  context.failureOf([&] {
    PreprocessedMatrix preprocessed = context.takePreprocessed(MatrixPart::Whole);
    if (!rescaleLike(previous.kept, preprocessed.finest, preprocessed.frame)) {
      return;
    }
    Hierarchy built = hierarchyAround(previous.factorization, preprocessed, context);
    built.kept.nullSpace = previous.kept.nullSpace;
    built.isReused = true;
    built.factorAge = {previous.factorAge.setups + 1, previous.factorAge.iterations,
                       previous.factorAge.solves};
    testHierarchy(built, context, allowed, stepsToSettleWithin(allowed));
    built.factorAge.iterations += built.prediction.iterations;
    result = isUsable(built, allowed) ? std::optional(std::move(built)) : std::nullopt;
  });
  return result;
}

}  // namespace

FactorSize estimateFactor(SetupContext& context, double budget) {
  const Matrix& A = context.user().A;
  const bool isSymmetric = context.traits().isSymmetric;
  FactorSize withinRanks = estimateFactor(A, separatorWithinRanks(A), isSymmetric);
  // Each rank's own rows give a lower bound, which on many ranks spares the search of the whole graph.
  withinRanks.isLowerBound = A.comm().size() > 1;
  if (!withinRanks.isLowerBound || remainingCost(withinRanks, context) >= budget) {
    return withinRanks;
  }
  const std::optional<double> separator = separatorOfWholeGraph(A);
  return separator ? estimateFactor(A, *separator, isSymmetric) : withinRanks;
}

double remainingCost(const FactorSize& size, const SetupContext& context) {
  const double solves = context.expectedSolves();
  return (size.isAnalyzed ? 0 : analysisCost(size, context.comm())) +
         factorCost(size, cheaperPrecision(size, solves, context), solves);
}

void analyze(SparseFactorization& factorization, const FactorSize& estimate, SetupContext& context) {
  factorization.analyze(context.preprocessed(MatrixPart::Whole).finest, orderingFor(estimate),
                        cheaperPrecision(estimate, context.expectedSolves(), context));
}

Hierarchy factorizeAndTest(const Factorization& factorization, const NullSpace& known,
                           SetupContext& context) {
  const double solves = context.expectedSolves();
  return testedFactor(factorization, cheaperPrecision(factorization->size(), solves, context), known, solves,
                      context);
}

Hierarchy reuseFactorization(Hierarchy& previous, SetupContext& context) {
  const Factorization& factorization = previous.factorization;
  FactorAge age = previous.factorAge;
  // The next factor may well serve as many solves as this one. Single precision is not tried again once
  // left.
  const double solves = max(context.expectedSolves(), context.comm().max(age.solves));
  const Precision precision = factorization->precision() == Precision::Single
                                  ? cheaperPrecision(factorization->size(), solves, context)
                                  : Precision::Double;
  const bool staysInPrecision =
      precision == factorization->precision() || !factorization->hasRoomFor(precision);
  if (age.setupsToWait > 0) {
    --age.setupsToWait;
  } else if (mayApproximate(context) && staysInPrecision && previous.isIntact()) {
    if (std::optional<Hierarchy> aged = tryOldFactor(previous, context)) {
      return std::move(*aged);
    }
    // While no factor serves a second matrix, the tests that show this are made ever more seldom.
    age.setupsToWait = age.lastWait = age.setups > 1 ? 0 : 2 * age.lastWait + 1;
  }
  previous.giveUpStorage();
  if (!factorization->hasAnalyzed(context.preprocessed(MatrixPart::Whole).finest)) {
    analyze(*factorization, factorization->size(), context);
  }
  Hierarchy built = testedFactor(factorization, precision, previous.kept.nullSpace, solves, context);
  built.factorAge.lastWait = age.lastWait;
  built.factorAge.setupsToWait = age.setupsToWait;
  return built;
}

}  // namespace Loxos::Details
