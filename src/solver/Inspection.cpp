#include "solver/Inspection.hpp"

#include <algorithm>

#include "Loxos_Error.hpp"
#include "base/Entrywise.hpp"
#include "base/Random.hpp"
#include "setup/bootstrap/Bootstrap.hpp"
#include "setup/reuse/KeptInterpolation.hpp"
#include "setup/vectors/Blocks.hpp"

namespace Loxos::Details {

Matrix interpolationOf(const Hierarchy& hierarchy, std::size_t l) {
  const KeptSetup& kept = hierarchy.kept;
  if (kept.interpolation) {
    return kept.interpolation->transfers[l].P;
  }
  Matrix P = hierarchy.preconditioner->cycle().interpolation(l);
  restoreUnitRows(kept.levels[l], kept.levels[l + 1], P);
  return P;
}

Levels formLevels(const ScaledMatrix& finest, const Hierarchy& hierarchy, SetupContext& context) {
  Levels levels;
  descendWithInterpolation(
      finest, hierarchy.kept.levels, [&](std::size_t l) { return interpolationOf(hierarchy, l); },
      context.traffic, [&](const Level& level) { levels.push_back(level); });
  return levels;
}

ScaledMatrix Inspection::unchangedFinestLevel() const {
  const PreprocessedMatrix preprocessed = preprocess(context_.problem.viewMatrix(), hierarchy_.part);
  if (context_.comm().any(preprocessed.fingerprint != hierarchy_.fingerprint)) {
    throw Error(
        "Loxos: the matrix has changed since compute(), and the levels are formed from it on request. Ask "
        "for them before you change it, or call compute() again.");
  }
  return preprocessed.finest;
}

const Levels& Inspection::levels() {
  if (levels_.empty()) {
    levels_ = formLevels(unchangedFinestLevel(), hierarchy_, context_);
  }
  return levels_;
}

Matrix Inspection::levelMatrix(std::size_t l) {
  const ScaledMatrix& level = levels()[l].matrix;
  const auto unscaled = reciprocal(level.scale);
  return scaledCopy(level.A, times(hierarchy_.preconditioner->sign(), unscaled), unscaled);
}

Matrix Inspection::interpolation(std::size_t l) const {
  return scaledCopy(interpolationOf(hierarchy_, l), outlines()[l].scale, reciprocal(outlines()[l + 1].scale));
}

std::vector<Array<double>> Inspection::testVectors() const {
  KeptVectors scaled = hierarchy_.kept.vectors.value_or(KeptVectors());
  if (!hierarchy_.kept.vectors) {
    const ScaledMatrix finest = unchangedFinestLevel();
    scaled = {context_.relaxedVectors(finest), finest.scale};
    context_.releaseMatrices();
  }
  const auto inverseScale = reciprocal(scaled.scale);
  std::vector<Array<double>> vectors;
  for (const VectorBlock& block : {scaled.vectors.relaxed, scaled.vectors.eigen.vectors}) {
    for (int k = 0; k < block.count; ++k) {
      vectors.push_back(quotient(vectorOf(block, k, length(inverseScale)), inverseScale));
    }
  }
  return vectors;
}

std::vector<double> Inspection::eigenvalues() {
  const auto& kept = hierarchy_.kept.vectors;
  std::vector<double> values =
      kept && !hierarchy_.isReused ? kept->vectors.eigen.values : std::vector<double>();
  if (values.empty() && hierarchy_.hasSymmetricLevels()) {
    Bootstrap bootstrap(context_.coarsener(), levels(), {});
    bootstrap.ascend();
    values = bootstrap.finestVectors().eigen.values;
  }
  std::sort(values.begin(), values.end());
  return values;
}

std::vector<SlowMode> Inspection::slowModes(int count) const {
  return context_.comm().guard([&] {
    const UserMatrix user = context_.problem.viewMatrix();
    CyclePreconditioner& M = *hierarchy_.preconditioner;
    return findSlowModes(M.systemWith(PlacedMatrix(user.A, M.cycle().kernels())), count, M.residualWeights(),
                         [&](int i, int draw) { return PointRandom(0, user.ids.fromZero(i))(draw); });
  });
}

}  // namespace Loxos::Details
