#include "solver/HierarchyTest.hpp"

#include "base/Entrywise.hpp"
#include "base/Random.hpp"
#include "base/Stage.hpp"
#include "krylov/InverseIteration.hpp"
#include "setup/classical/Couplings.hpp"
#include "setup/nullspace/NullVectors.hpp"
#include "setup/nullspace/Settings.hpp"

namespace Loxos::Details {

class HierarchyTest::State {
 public:
  State(Hierarchy& hierarchy, SetupContext& context)
      : hierarchy_(hierarchy),
        context_(context),
        nullSpace_(hierarchy.kept.nullSpace),
        frame_(hierarchy.preconditioner->frame()),
        sizes_(context.traits().sizesOfUnknowns),
        A_(context.user().A),
        placed_(A_, hierarchy.preconditioner->cycle().kernels()),
        space_(placed_, 1),
        rowWeights_(tabulate<double>(
            "Loxos::Test::weights", A_.numRows(),
            [&](int i) { return std::fabs(frame_.rowScale(i)) * (frame_.scale(i) / sizes_(i)); })),
        weights_(space_.from(rowWeights_)) {}

  void run(double iterationLimit, int mostSteps) {
    if (!predictor_) {
      start();
    }
    Prediction& prediction = hierarchy_.prediction;
    for (;;) {
      prediction = predict(iterationLimit, mostSteps);
      // A factorisation is exact at once on all but a null vector.
      const bool isSuspect =
          prediction.suggestsNullVector || (hierarchy_.factorization && prediction.steps > 1);
      if (!seeksNullVectors_ || !isSuspect || nullSpace_.isIncomplete || prediction.exceedsLimit) {
        break;
      }
      // If the search finds no null vector, the matrix may be merely hard, so a stopped test starts again.
      const bool hasStoppedEarly = stopsAtNullVector_ && !prediction.isSettled && !prediction.isHopeless();
      predictor_.reset();
      stopsAtNullVector_ = addHiddenNullVector();
      if (!stopsAtNullVector_ && !hasStoppedEarly) {
        break;
      }
    }
    requireSoundness(prediction);
    if (nullSpace_.dimension > 0 && system().allowsCG) {
      hierarchy_.preconditioner->tiltProjection(smoothVectorsOfRange());
    }
  }

  Prediction predict(double iterationLimit, int mostSteps) {
    const Stage stage("rate test");
    if (!predictor_) {
      predictor_.emplace(KnownSolution{testedSystem_.emplace(system()), space_,
                                       space_.from(withoutNullPart(knownSolution())), space_.from(sizes_),
                                       weights_});
    }
    const int leastSteps = context_.settings.setup.bootstrap.testCycles;
    return predictor_->run({leastSteps, max(mostSteps, leastSteps), iterationLimit, stopsAtNullVector_,
                            nullSpace_.isIncomplete, context_.traits().hasInsulatingWalls});
  }

 private:
  using Vector = VectorSpace::Vector;

  void start() {
    if (hierarchy_.seemsSingular || context_.traits().hasZeroRowSums || nullSpace_.dimension > 0) {
      candidates_.computed = nullSpace_.basis;  // those of the levels that these replace
      findNullVectors();
    }
    // Old levels or an inexact factor that meet a new null vector fail their test, and what follows finds it.
    stopsAtNullVector_ = seeksNullVectors_ =
        hierarchy_.factorization ? hierarchy_.isExact() : !hierarchy_.isReused || nullSpace_.dimension > 0;
  }

  LinearSystem system() const { return hierarchy_.preconditioner->systemWith(placed_); }

  /// Uniform in [-1, 1].
  double noise(int i, int draw) const {
    constexpr int unusedByTestVectors = -1;
    return PointRandom(unusedByTestVectors, context_.user().ids.fromZero(i))(draw);
  }

  /// The preconditioner's answer to noise, in which the smoothest functions stand out.
  Array<double> smoothVector(int draw) const {
    const LinearSystem system = this->system();
    const Vector r = space_.tabulate([&](int i, int) { return noise(i, draw) / rowWeights_(i); });
    if (const Projection projectOntoRange = system.projectionUnder(space_.view(weights_))) {
      projectOntoRange(space_.view(r));
    }
    const Vector z = space_.create();
    system.precondition(space_.view(r), space_.view(z));
    return space_.onHost(z);
  }

  /// The near-null vector holds all of every mode that is locally like it, as that of a pocket behind
  /// insulating walls is. Noise and a smooth vector add the modes that change their sign.
  Array<double> knownSolution() const {
    constexpr double variation = 0.4;  // so that the two random terms together never cancel the first
    const int draw = 2 * static_cast<int>(candidates_.computed.size());
    const Array<double> smooth = smoothVector(draw);
    const double peak = largestMagnitude(A_.rowPartition, quotient(smooth, sizes_));
    const Array<float>& nearNull = hierarchy_.kept.levels.front().nearNull;
    return tabulate<double>("Loxos::Test::solution", A_.numRows(), [&](int i) {
      const double size = nearNull.size() > 0 && nearNull(i) < 0 ? -sizes_(i) : sizes_(i);
      return size + variation * (size * noise(i, draw + 1) + (peak > 0 ? smooth(i) / peak : 0.0));
    });
  }

  /// No solve can find the part along the null vectors, which extend to the eliminated unknowns.
  Array<double> withoutNullPart(const Array<double>& x) const {
    if (nullSpace_.dimension == 0) {
      return x;
    }
    const auto rest = copyOf(x);
    projectOut(nullSpace_.parts, nullSpace_.basis, rest);
    return difference(x, frame_.toUser(quotient(difference(x, rest), frame_.scale)));
  }

  /// One for each vector of the null space's basis, orthonormal to those and to each other.
  std::vector<Array<double>> smoothVectorsOfRange() const {
    std::vector<Array<double>> basis = nullSpace_.basis;
    for (const Array<double>& z : nullSpace_.basis) {
      const auto smooth = smoothVector(-static_cast<int>(basis.size()));
      const double peak = largestMagnitude(A_.rowPartition, smooth);
      const auto next = times(peak > 0 ? 1 / peak : 0.0, smooth);
      orthonormalize(nullSpace_.parts, basis, next, dependentShare);
      const PartSums squares(nullSpace_.parts, 1);  // zero on a part that has fewer null vectors
      squares.take([&](int i, double* sum) { *sum += z(i) * z(i); });
      forRowsIn(nullSpace_.parts, "Loxos::Test::tilt",
                [&](int i, int part) { next(i) *= *squares.ofPart(part); });
      basis.push_back(next);
    }
    return {basis.begin() + static_cast<std::ptrdiff_t>(nullSpace_.basis.size()), basis.end()};
  }

  /// Returns whether there are more than before.
  bool findNullVectors() {
    const long long before = nullSpace_.dimension;
    const PreprocessedMatrix& preprocessed = context_.preprocessed(hierarchy_.part);
    candidates_.allowsOthers = !isDominantMMatrix(preprocessed.finest, preprocessed.rounding.residue());
    nullSpace_ = findNullSpace(preprocessed, A_, candidates_);
    nullSpace_.isIncomplete =
        nullSpace_.basis.size() > candidates_.given.size() + NullSpaceTuning::mostHiddenVectors;
    hasTriedKnownVectors_ = true;
    hierarchy_.preconditioner->projectOut(nullSpace_);
    return nullSpace_.dimension > before;
  }

  /// The error that the test has left is a candidate. Returns whether the null space has changed.
  bool addHiddenNullVector() {
    if (!hasTriedKnownVectors_ && findNullVectors()) {
      return true;
    }
    if (!candidates_.allowsOthers) {
      return false;
    }
    const LinearSystem system = this->system();
    candidates_.computed.push_back(nullPartOf({system, space_, space_.from(hierarchy_.prediction.slowError),
                                               weights_, system.projectionUnder(space_.view(weights_))},
                                              context_.traits().rounding.ofValues));
    return findNullVectors();
  }

  void requireSoundness(const Prediction& prediction) {
    const bool hasBrokenDown = isBreakdown(prediction.state);
    if ((hasBrokenDown || prediction.diverges) && system().allowsCG && isNegative(prediction.slowError)) {
      throw NegativeEnergy("CG found a vector with v^T A v < 0");
    }
    if (prediction.diverges) {
      throw SetupFailure("its cycle diverges");
    }
    if (hasBrokenDown && !prediction.isSettled && !prediction.isLimitedByRounding) {
      throw SetupFailure(prediction.state == KrylovMethod::State::IndefinitePreconditioner
                             ? "the cycle is not definite"
                             : "the Krylov method broke down");
    }
  }

  bool isNegative(const Array<double>& v) const {
    const auto scaled = quotient(v, frame_.scale);
    return frame_.sign * dot(A_.rowPartition, v, productOf(A_, v)) <
           context_.preprocessed(hierarchy_.part).finest.negativeEnergy *
               dot(A_.rowPartition, scaled, scaled);
  }

  Hierarchy& hierarchy_;
  SetupContext& context_;
  NullSpace& nullSpace_;
  const ScalingAndElimination& frame_;
  Array<double> sizes_;
  Matrix A_;
  PlacedMatrix placed_;
  VectorSpace space_;
  Array<double> rowWeights_;
  Vector weights_;  ///< the same, for the Krylov method
  NullCandidates candidates_{context_.problem.userVectors};
  bool hasTriedKnownVectors_ = false;
  bool seeksNullVectors_ = false;
  bool stopsAtNullVector_ = false;
  std::optional<LinearSystem> testedSystem_;
  std::optional<Predictor> predictor_;  ///< refers to testedSystem_
};

HierarchyTest::HierarchyTest(Hierarchy& hierarchy, SetupContext& context)
    : state_(std::make_unique<State>(hierarchy, context)) {}

HierarchyTest::~HierarchyTest() = default;

void HierarchyTest::run(double iterationLimit, int mostSteps) {
  state_->run(iterationLimit, mostSteps);
}

Prediction HierarchyTest::runAside(int mostSteps) {
  return state_->predict(INFINITY, mostSteps);
}

Prediction testAtLength(Hierarchy& hierarchy, SetupContext& context, int mostSteps) {
  context.preprocessed(hierarchy.part);
  Prediction prediction = HierarchyTest(hierarchy, context).runAside(mostSteps);
  context.releaseMatrices();
  prediction.slowError = {};
  return prediction;
}

}  // namespace Loxos::Details
