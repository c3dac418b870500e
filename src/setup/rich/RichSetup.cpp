#include "setup/rich/RichSetup.hpp"

#include <algorithm>

#include "base/Entrywise.hpp"
#include "setup/coarsening/Splitting.hpp"
#include "setup/galerkin/CoarseLevel.hpp"
#include "setup/rich/DeviceMisfit.hpp"
#include "setup/rich/MisfitCoarsening.hpp"
#include "setup/rich/PrincipalAxes.hpp"
#include "setup/rich/RichVectors.hpp"
#include "setup/rich/RoundingTest.hpp"
#include "setup/vectors/BlockKernels.hpp"
#include "setup/vectors/Blocks.hpp"
#include "setup/vectors/Injection.hpp"

namespace Loxos::Details {
namespace {

void requireRoomBelow(const ScaledMatrix& level) {
  if (!level.comm().hasRoomFor(RichTuning::bytesHeldForEntry * level.A.rows.numEntries() +
                               RichTuning::bytesHeldForRow * level.numRows())) {
    throw SetupFailure("it needs more memory than is free");
  }
}

double shareForShortRows(const ScaledMatrix& finest) {
  return std::clamp(finest.meanRowLength() / RichTuning::entriesOfLongRow, RichTuning::leastShareForShortRows,
                    1.0);
}

SearchGraph largestCouplings(const ScaledMatrix& level, int depth) {
  StrengthSettings settings{RichTuning::couplings};
  settings.positiveShare = 1;
  return searchGraph(level, filled("Loxos::ones", level.A.columns.size(), 1.0F), settings, depth);
}

}  // namespace

double richCost(const Matrix& A, double solves, const KernelSettings& kernels) {
  const double entries = A.comm().sum(A.rows.numEntries());
  const double setup = RichTuning::bytesToBuildForEntry * entries +
                       RichTuning::bytesToBuildForRow * static_cast<double>(A.rowPartition.size());
  const double overHost =
      kernels.arePortable() ? RichTuning::slowdownOfPortableKernels * kernels.costOfAByte() : 1.0;
  return setup * (1 + RichTuning::portableShareOfSetup * (overHost - 1)) +
         overHost * solves * RichTuning::bytesToSolve * entries;
}

VectorBlock startingVectors(const LinearSystem& system, const ScaledMatrix& finest,
                            const std::vector<Array<double>>& userVectors, const RowIds& ids,
                            const TestVectorSettings& settings) {
  requireRoomBelow(finest);
  const VectorBlock given(finest.numRows(), static_cast<int>(userVectors.size()));
  for (int k = 0; k < given.count; ++k) {
    setVector(finest.partition(), given, k, quotient(userVectors[k], finest.scale));
  }
  return sideBySide(finest.A.columns, solvedNoise(system, settings.count, ids, settings.seed), given);
}

RichSetup::RichSetup(const SetupSettings& settings, const ScaledMatrix& finest, RichStart start,
                     const RowIds& ids, const Array<bool>& startingSet)
    : settings_(settings),
      largestMisfit_(RichTuning::largestMisfit * shareForShortRows(finest)),
      level_{finest, start.nearNull, std::nullopt} {
  // Small rich levels are nearly dense, so smoothing them would cost more than solving them.
  settings_.coarseSize = max(settings.coarseSize, settings.coarseSizeOnManyRanks);
  vectors_.relaxed = sideBySide(finest.A.columns, std::exchange(start.vectors, {}), smoothVectors(ids));
  fitInterpolation(0, startingSet);
}

VectorBlock RichSetup::smoothVectors(const RowIds& ids) {
  const ScaledMatrix& finest = level_.matrix;
  const auto mostSteps = static_cast<int>(RichTuning::mostStepsWithSmoother * shareForShortRows(finest));
  if (settings_.vectors.kernels.arePortable()) {
    return smoothedNoiseOnDevice(finest, level_.nearNull, mostSteps, ids, settings_.vectors);
  }
  level_.panels = layOutPanels(finest.A, finest.isSymmetric);
  fillPanels(*level_.panels, finest.A.rows, level_.nearNull, Precision::Single);
  return smoothedNoise(*level_.panels, mostSteps, ids, settings_.vectors.seed);
}

void RichSetup::fitInterpolation(std::size_t l, const Array<bool>& startingSet) {
  const ScaledMatrix& matrix = level_.matrix;
  const Matrix& A = matrix.A;
  if (endsAt(settings_, l, matrix)) {
    return;
  }
  const KernelSettings& kernels = settings_.vectors.kernels;
  if (!level_.panels && !kernels.arePortable()) {
    level_.panels = layOutPanels(A, matrix.isSymmetric);
  }
  const SearchGraph search = largestCouplings(matrix, settings_.interpolation.depth);
  const Halo& halo = search.overlap.columns;
  VectorBlock& vectors = vectors_.relaxed;
  A.columns.exchange(vectors);
  rotateToRitzVectors(A, vectors);
  halo.exchange(vectors);
  level_.precision = precisionFor(A, vectors, level_.nearNull);

  const FitData data = fitDataOf(A, vectors, level_.nearNull, search, settings_.interpolation.depth);
  const int caliber = settings_.bootstrap.richCaliber;
  const double leniency = std::pow(max(matrix.entriesOverFinest, 1.0), RichTuning::toleranceGrowth);
  const auto isCoarse = halo.withGhosts(tabulate<bool>("Loxos::isCoarse", A.numRows(), [&](int i) {
    return search.isDense(i) || (startingSet.size() > 0 && startingSet(i));
  }));
  std::optional<DeviceMisfit> onDevice;
  if (kernels.arePortable()) {
    onDevice.emplace(data, caliber)
        .coarsen(halo, kernels.mpiReadsDevice, leniency * largestMisfit_, isCoarse);
  } else {
    coarsenByMisfit(data, halo, level_.panels->order, caliber, leniency * largestMisfit_, isCoarse);
  }
  Splitting splitting =
      numberCoarsePoints(matrix, slice(isCoarse, 0, A.numRows()), 0, settings_.coarsening.leastRowsPerRank);
  splitting.type = CoarseningType::Misfit;
  keptShare_ =
      static_cast<double>(splitting.coarsePartition.size()) / static_cast<double>(A.rowPartition.size());
  if (isWorthALevel(matrix, splitting)) {
    const double tolerance = leniency * settings_.interpolation.tolerance;
    const SparseRows P =
        onDevice ? onDevice->fit(isCoarse, tolerance) : fitGreedily(data, isCoarse, caliber, tolerance);
    level_.interpolation = {splitting, withCoarseColumns(P, halo, splitting)};
  }
}

Level RichSetup::coarsen(std::size_t l, const ScaledMatrix& matrix) {
  if (l > 0) {  // the constructor has coarsened the finest
    fitInterpolation(l, {});
  }
  if (level_.interpolation) {
    if (stalls()) {  // the levels then outgrow the first estimate of their memory
      requireRoomBelow(matrix);
    }
    // Injected vectors are as good as any that a coarse level could find.
    vectors_ = injectVectors(matrix.A, level_.interpolation->splitting, vectors_);
  }
  return std::exchange(level_, {});
}

void RichSetup::moveDown(const Level& fine, const ScaledMatrix& coarse) {
  const Splitting& splitting = fine.interpolation->splitting;
  const auto factors = quotient(atCoarsePoints(splitting, fine.matrix.scale), coarse.scale);
  scaleRows(vectors_.relaxed, factors);
  const auto injected = atCoarsePoints(splitting, tabulate<double>("Loxos::nearNull", fine.matrix.numRows(),
                                                                   [&](int i) { return fine.nearNull(i); }));
  const auto nearNull = tabulate<float>("Loxos::nearNull", coarse.numRows(),
                                        [&](int i) { return static_cast<float>(injected(i) * factors(i)); });
  level_ = {coarse, coarse.A.columns.withGhosts(nearNull), std::nullopt};
}

TestVectors RichSetup::buildLevels(TrafficByLevel& traffic, const LevelSink& finished) {
  if (!level_.interpolation && stalls()) {
    throw SetupFailure("its coarsening stalls");
  }
  TestVectors ofFinest = vectors_;
  descend(*this, level_.matrix, traffic, finished);
  return ofFinest;
}

}  // namespace Loxos::Details
