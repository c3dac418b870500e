#include "solver/HierarchyBuilder.hpp"

#include "setup/reuse/KeptInterpolation.hpp"

namespace Loxos::Details {

HierarchyBuilder::HierarchyBuilder(SetupContext& context, const PreprocessedMatrix& preprocessed,
                                   Strategy strategy, Hierarchy* sameLayout)
    : context_(context), frame_(preprocessed.frame), sameLayout_(sameLayout) {
  const Settings& settings = context.settings;
  const bool runsOften = strategy == Strategy::Rich || !settings.setup.coarsening.servesOneSolve;
  CyclePlan plan{settings.cycle, settings.smoother, settings.coarsest, context.makeSmoother, runsOften};
  if (strategy == Strategy::Rich) {
    plan.cycle.workRatio = plan.cycle.workRatioOfRichLevels;
  }
  cycle_ = std::make_unique<Cycle>(context.comm(), plan);
  built_.strategy = strategy;
  built_.part = preprocessed.part();
  built_.fingerprint = preprocessed.fingerprint;
  if (sameLayout != nullptr) {
    built_.kept.interpolation = sameLayout->kept.interpolation;
  }
}

void HierarchyBuilder::add(const Level& level) {
  std::vector<LevelOutline>& outlines = built_.kept.levels;
  const Communicator::Charge charge(context_.comm(), context_.traffic[outlines.size()]);
  if (sameLayout_ != nullptr) {
    cycle_->addInPlaceOf(sameLayout_->preconditioner->cycle(), level);
  } else {
    cycle_->add(level);
    if (context_.preparesReuse && !built_.factorization) {
      keepInterpolationOf(level, built_.kept.interpolation);
    }
  }
  built_.seemsSingular = built_.seemsSingular || level.matrix.hasNullPoints;
  outlines.push_back({level.matrix.partition(), level.matrix.scale, level.nearNull,
                      level.interpolation ? std::optional(level.interpolation->splitting) : std::nullopt,
                      level.precision});
}

Hierarchy HierarchyBuilder::finish(const std::optional<TestVectors>& vectors) {
  if (vectors) {
    built_.kept.vectors = {*vectors, frame_.scale};
  }
  // P reproduces a null vector only in single precision.
  built_.seemsSingular = context_.comm().any(built_.seemsSingular || cycle_->leastEnergy() < floatRounding);
  built_.preconditioner = std::make_shared<CyclePreconditioner>(std::move(cycle_), frame_);
  return std::move(built_);
}

Hierarchy HierarchyBuilder::aroundFactor(SetupContext& context, const PreprocessedMatrix& preprocessed,
                                         const std::shared_ptr<SparseFactorization>& factorization) {
  HierarchyBuilder builder(context, preprocessed, Strategy::Direct);
  builder.cycle_->solveExactlyWith(builder.built_.factorization = factorization);
  builder.add({preprocessed.finest, {}, std::nullopt});
  return builder.finish();
}

}  // namespace Loxos::Details
