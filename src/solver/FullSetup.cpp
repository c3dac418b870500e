#include "solver/FullSetup.hpp"

#include "Loxos_Error.hpp"
#include "base/Text.hpp"
#include "setup/bootstrap/Bootstrap.hpp"
#include "setup/nullspace/Settings.hpp"
#include "solver/Assembly.hpp"
#include "solver/Costs.hpp"
#include "solver/HiddenNullVectors.hpp"
#include "solver/Inspection.hpp"
#include "solver/Remedies.hpp"

namespace Loxos::Details {
namespace {

class FullSetup {
 public:
  explicit FullSetup(Job& job)
      : job_(job), plan_(job.settings.setup.bootstrap), admitted_(job.admitMatrix()) {}

  Outcome run() {
    Baseline baseline;
    if (job_.isReusable()) {
      baseline.sketch = sketchOf(admitted_.finest.A);
    }
    const bool startsPlain = plan_.cycles == 0 || plan_.targetRate > 0;
    std::optional<RateTest> test = plan_.cycles > 0 && startsPlain ? trySmootherAlone() : std::nullopt;
    if (!test) {
      startsPlain ? buildInOnePass() : buildByBootstrap();
      if (plan_.cycles > 0 || job_.isReusable() || !job_.settings.smoother.isBuiltIn()) {
        test = testAndImprove();
      }
    }
    if (test) {
      best_.rate = test->rate;
      best_.predictedIterations = test->iterations;
      baseline.iterations = test->earlyIterations;
      baseline.lateOverEarly = test->iterations / test->earlyIterations;
    }
    best_.kept.baseline = baseline;
    best_.bootstrapCycles = cyclesRun_;
    if (bootstrap_) {
      best_.kept.vectors = {bootstrap_->finestVectors(), admitted_.frame.scale};
    }
    return std::move(best_);
  }

 private:
  /// Mass matrices and short time steps need no coarse level, and so no test vectors either.
  std::optional<RateTest> trySmootherAlone() {
    const Settings& settings = job_.settings;
    if (!settings.smoother.isBuiltIn() || job_.method().endsAt(0, admitted_.finest) ||
        job_.problem.partition.size() <= settings.coarsest.maxDirectSize ||
        !seemsToLackSmoothError(admitted_.finest) ||
        job_.comm().any(job_.problem.startingSet.size() > 0 || !job_.problem.userVectors.empty())) {
      return std::nullopt;
    }
    Assembly assembly(job_, admitted_);
    assembly.sink()({admitted_.finest, {}, std::nullopt});
    if (assembly.seemsSingular()) {
      return std::nullopt;
    }
    Outcome outcome = assembly.finish({});
    const RateTest test = testOutcome(outcome, job_);
    if (!needsNoLevels(test, job_)) {
      return std::nullopt;
    }
    best_ = std::move(outcome);
    return test;
  }

  RateTest testAndImprove() {
    RateTest test = testOutcome(best_, job_);
    projectOutHiddenNullVectors(best_, test, job_, hasRoughAnchor_);
    const bool startsSlowly = best_.kept.levels.size() > 1 && test.rate > larger(poorRate, plan_.targetRate);
    if (test.iterations > poorIterations || startsSlowly) {
      Candidate candidate{std::move(best_), test};
      cyclesRun_ += remedyPoorOutlook(candidate, job_);
      best_ = std::move(candidate.outcome);
      test = candidate.test;
      if (best_.factorization) {
        projectOutHiddenNullVectors(best_, test, job_, hasRoughAnchor_);
      }
    }
    const std::string whyNotFactorized = best_.advice;
    if (!best_.factorization && !best_.kept.isRich) {
      test = bootstrapWhileSlow(test);
    }
    requireConvergence(test);
    best_.advice = test.iterations <= poorIterations
                       ? ""
                       : "The outlook is poor: the solve will take many iterations, or fail. " +
                             whyNotFactorized + (best_.isSymmetric() ? "" : concat(' ', advectionRemedy));
    return test;
  }

  void buildInOnePass() {
    TestVectors vectors = job_.startVectors(admitted_.finest);
    Assembly assembly(job_, admitted_);
    descend(job_.method(), std::exchange(admitted_.finest, {}), vectors,
            job_.isReusable() ? SpentVectors::Keep : SpentVectors::Free, assembly.sink());
    best_ = finishFirst(assembly, vectors.anchor);
    if (job_.isReusable()) {
      best_.kept.vectors = {vectors, admitted_.frame.scale};
    }
  }

  void buildByBootstrap() {
    bootstrap_.emplace(job_.method(), Levels{{admitted_.finest, {}, std::nullopt}},
                       job_.startVectors(admitted_.finest));
    Assembly assembly = runBootstrapCycle();
    best_ = finishFirst(assembly, bootstrap_->finestVectors().anchor);
  }

  Outcome finishFirst(Assembly& assembly, const AnchorQuality& anchor) {
    hasRoughAnchor_ = anchor.isGuess || anchor.roughness > VectorTuning::smoothAnchor;
    return assembly.finish(
        nullSpaceIf(assembly.seemsSingular() || anchor.roughness < NullSpaceTuning::suspectRoughness, job_));
  }

  Assembly runBootstrapCycle() {
    bootstrap_->cycle();
    ++cyclesRun_;
    Assembly assembly(job_, admitted_);
    std::for_each(bootstrap_->levels().begin(), bootstrap_->levels().end(), assembly.sink());
    return assembly;
  }

  /// Test the method, update the vectors, build again. With a target rate, a cycle that does not help is
  /// dropped.
  RateTest bootstrapWhileSlow(RateTest test) {
    while (cyclesRun_ < plan_.cycles && best_.kept.levels.size() > 1 && test.rate > plan_.targetRate) {
      if (!bootstrap_) {
        const Levels levels = formLevels(best_, job_);
        bootstrap_.emplace(job_.method(), levels, testVectorsOn(levels.front().matrix, best_, job_));
        bootstrap_->ascend();
      }
      const int numKnown = 1 + static_cast<int>(job_.problem.userVectors.size());
      bootstrap_->learnFrom(test.slowError,
                            numKnown + cyclesRun_ % (bootstrap_->finestVectors().relaxed.count - numKnown));
      Outcome next = runBootstrapCycle().finish(best_.kept.nullSpace);
      const RateTest nextTest = testOutcome(next, job_);
      if (plan_.targetRate > 0 && (nextTest.diverges() || nextTest.iterations >= test.iterations)) {
        break;
      }
      best_ = std::move(next);
      test = nextTest;
    }
    return test;
  }

  /// Galerkin levels and convergent smoothers cannot diverge on a semidefinite matrix.
  void requireConvergence(const RateTest& test) const {
    if (!test.diverges()) {
      return;
    }
    const SmootherSettings& smoother = job_.settings.smoother;
    if (!test.hasNegativeEnergy && !smoother.isBuiltIn()) {
      throw Error(concat("Loxos: the cycle diverges with the smoother \"", smoother.type,
                         "\": it multiplies the error by ", test.rate,
                         ". Use \"Gauss-Seidel\", or other \"smoother: params\"."));
    }
    if (!best_.isSymmetric()) {
      throw Error(concat("Loxos: the cycle diverges. ", advectionRemedy));
    }
    throw Error(concat("Loxos: the matrix is indefinite, at least in single precision: ",
                       test.hasNegativeEnergy ? "the cycle found a vector with v^T A v < 0"
                                              : concat("the cycle diverges at a rate of ", test.rate),
                       ". ", indefiniteRemedy));
  }

  Job& job_;
  const BootstrapSettings& plan_;
  AdmittedMatrix admitted_;
  std::optional<Bootstrap> bootstrap_;
  Outcome best_;
  int cyclesRun_ = 0;
  bool hasRoughAnchor_ = false;
};

}  // namespace

Outcome setUpAfresh(Job& job) {
  return FullSetup(job).run();
}

}  // namespace Loxos::Details
