#include "solver/Inspection.hpp"

#include <algorithm>

#include "Loxos_Error.hpp"
#include "base/Entrywise.hpp"
#include "setup/bootstrap/Bootstrap.hpp"
#include "setup/reuse/KeptInterpolation.hpp"
#include "setup/reuse/KeptVectors.hpp"
#include "setup/vectors/Blocks.hpp"

namespace Loxos::Details {
namespace {

ScaledMatrix unchangedFinestLevel(const Outcome& outcome, const Job& job) {
  const AdmittedMatrix admitted = job.admitMatrix();
  if (job.comm().any(admitted.fingerprint != outcome.fingerprint)) {
    throw Error(
        "Loxos: the matrix has changed since compute(), and the levels are formed from it on request. Ask "
        "for them before you change it, or call compute() again.");
  }
  return admitted.finest;
}

/// diag(rowFactors) M diag(columnFactors), as a copy.
Matrix scaledCopy(Matrix M, const Array<double>& rowFactors, const Array<double>& columnFactors) {
  M.rows.values = copyOf(M.rows.values);
  scaleEntries(M.rows, rowFactors, M.columns.withGhosts(columnFactors));
  return M;
}

}  // namespace

Levels formLevels(const Outcome& outcome, Job& job) {
  return formLevels(unchangedFinestLevel(outcome, job), outcome, job);
}

Levels formLevels(const ScaledMatrix& finest, const Outcome& outcome, Job& job) {
  Levels levels;
  descendWithInterpolation(
      finest, outcome.kept.levels, [&](std::size_t l) { return interpolationOf(outcome, l); }, job.traffic,
      [&](const Level& level) { levels.push_back(level); });
  return levels;
}

TestVectors testVectorsOn(const ScaledMatrix& finest, const Outcome& outcome, const Job& job) {
  const auto& kept = outcome.kept.vectors;
  if (kept && !outcome.isReused) {
    return kept->vectors;
  }
  TestVectors vectors = kept ? vectorsInScalingOf(finest, *kept) : job.startVectors(finest);
  relaxTestVectors(finest, 0, vectors, job.settings.setup.vectors);
  return vectors;
}

const Levels& Inspection::levels() {
  if (levels_.empty()) {
    levels_ = formLevels(outcome_, job_);
  }
  return levels_;
}

Matrix Inspection::levelMatrix(std::size_t l) {
  const ScaledMatrix& level = levels()[l].matrix;
  const auto unscaled = reciprocal(level.scale);
  return scaledCopy(level.A, times(outcome_.inverse->sign(), unscaled), unscaled);
}

Matrix Inspection::interpolation(std::size_t l) const {
  return scaledCopy(interpolationOf(outcome_, l), outlines()[l].scale, reciprocal(outlines()[l + 1].scale));
}

std::vector<Array<double>> Inspection::testVectors() const {
  const KeptVectors scaled = [&]() -> KeptVectors {
    if (outcome_.kept.vectors && !outcome_.hasRelaxedKeptVectors) {
      return *outcome_.kept.vectors;
    }
    const ScaledMatrix finest = unchangedFinestLevel(outcome_, job_);
    return {testVectorsOn(finest, outcome_, job_), finest.scale};
  }();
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
  const auto& kept = outcome_.kept.vectors;
  std::vector<double> values =
      kept && !outcome_.isReused ? kept->vectors.eigen.values : std::vector<double>();
  if (values.empty() && outcome_.isSymmetric()) {
    Bootstrap bootstrap(job_.method(), levels(), {});
    bootstrap.ascend();
    values = bootstrap.finestVectors().eigen.values;
  }
  std::sort(values.begin(), values.end());
  return values;
}

}  // namespace Loxos::Details
