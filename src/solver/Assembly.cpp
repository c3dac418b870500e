#include "solver/Assembly.hpp"

#include "setup/nullspace/FloatingParts.hpp"
#include "setup/nullspace/Settings.hpp"

namespace Loxos::Details {

Assembly::Assembly(Job& job, const AdmittedMatrix& admitted, bool isRich, Outcome* sameLayout)
    : job_(job),
      frame_(admitted.frame),
      sameLayout_(sameLayout),
      cycle_(std::make_unique<Cycle>(job.comm(), job.cyclePlan(isRich))) {
  outcome_.fingerprint = admitted.fingerprint;
  outcome_.kept.isRich = isRich;
  if (sameLayout != nullptr) {
    outcome_.kept.interpolation = sameLayout->kept.interpolation;
  }
}

void Assembly::take(const Level& level) {
  std::vector<LevelOutline>& outlines = outcome_.kept.levels;
  const Communicator::Charge charge(job_.comm(), job_.traffic[outlines.size()]);
  if (outcome_.factorization && outlines.empty()) {
    mostFactorEntries_ = job_.settings.coarsest.maxFill * level.matrix.entries;
  }
  if (outcome_.factorization && !level.interpolation) {
    factorize(level.matrix);
  }
  if (sameLayout_ != nullptr) {
    cycle_->addInPlaceOf(sameLayout_->inverse->cycle(), level);
  } else {
    cycle_->add(level);
    if (job_.settings.reuse.kept == Reuse::Interpolation) {
      keepInterpolation(level);
    }
  }
  hasNullVector_ =
      (outlines.empty() && annihilatesConstant(level.matrix)) || hasNullVector_ || level.matrix.hasNullPoints;
  outlines.push_back({level.matrix.partition(), level.matrix.scale, level.nearNull,
                      level.interpolation ? std::optional(level.interpolation->splitting) : std::nullopt});
}

void Assembly::factorize(const ScaledMatrix& level) {
  // A reuse may bring another pattern, and so another fill than the one that was approved.
  outcome_.factorEntries = outcome_.factorization->analyze(level, INFINITY).entries;
  if (outcome_.factorEntries > mostFactorEntries_ || !outcome_.factorization->factorize(level)) {
    outcome_.factorization.reset();
    outcome_.factorEntries = 0;
  }
  cycle_->endWith(outcome_.factorization);
}

void Assembly::keepInterpolation(const Level& level) {
  std::optional<KeptInterpolation>& kept = outcome_.kept.interpolation;
  if (!kept) {
    kept = {level.matrix.A, {}, {}};
    SparseRows& pattern = kept->finestPattern.rows;
    pattern = {pattern.offsets, copyOf(pattern.columns), {}};  // the columns may be the user's own
  }
  kept->masses.push_back(level.matrix.mass);
  if (level.interpolation) {
    kept->transfers.push_back({level.interpolation->P, transpose(level.interpolation->P, Content::Values)});
  }
}

bool Assembly::seemsSingular() const {
  return job_.comm().any(hasNullVector_ || cycle_->leastEnergy() < NullSpaceTuning::suspectEnergy);
}

Outcome Assembly::finish(const NullSpace& nullSpace) {
  outcome_.inverse = std::make_unique<Inverse>(std::move(cycle_), frame_, nullSpace);
  outcome_.kept.nullSpace = nullSpace;
  return std::move(outcome_);
}

NullSpace nullSpaceIf(bool isSuspected, const Job& job) {
  if (!isSuspected) {
    return {};
  }
  // Without symmetry the projection would need the left null vectors, and GMRES does without it.
  const ScaledMatrix finest = job.admitMatrix().finest;
  return finest.isSymmetric ? findNullSpace(finest, job.problem.userVectors) : NullSpace();
}

}  // namespace Loxos::Details
