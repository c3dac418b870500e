#include "setup/vectors/NearNullVector.hpp"

#include <algorithm>
#include <cmath>

#include "base/Entrywise.hpp"
#include "setup/Sampling.hpp"
#include "setup/vectors/Settings.hpp"
#include "setup/vectors/Signs.hpp"

namespace Loxos::Details {
namespace {

enum class RowsUsed { All, Sample };

/// The mean over the rows of sqrt(|(Av)_i| / sum_j |a_ij v_j|): 0 for a null vector, about 1 for noise.
/// Unlike a Rayleigh quotient it is not ruled by the boundary or by the largest coefficients. A row where v
/// vanishes counts as noise: the near-null vector says nothing there, as one rigid body mode says nothing of
/// two components.
double roughnessOf(const Matrix& A, const Array<double>& v, RowsUsed used = RowsUsed::All) {
  const auto all = A.columns.withGhosts(v);
  const SparseRows rows = A.rows;
  const Array<int> sample = used == RowsUsed::Sample ? sampledRows(A.rowPartition) : Array<int>();
  const int numSamples = used == RowsUsed::Sample ? length(sample) : rows.numRows();
  const auto sum = sumOver<double>("Loxos::NearNull::roughness", numSamples, [=](int place) {
    const int i = used == RowsUsed::Sample ? sample(place) : place;
    double residual = 0;
    double size = 0;
    for (int k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
      const double term = rows.values(k) * all(rows.columns(k));
      residual += term;
      size += std::fabs(term);
    }
    return std::fabs(all(i)) > VectorTuning::vanishingShare * size ? std::sqrt(std::fabs(residual) / size)
                                                                   : 1.0;
  });
  const std::vector<double> sums = A.comm().sum(std::vector<double>{sum, 1.0 * numSamples});
  return sums[0] / sums[1];
}

/// Solves the rows that are all but decoupled. A penalty diagonal would otherwise leave an entry so large
/// that no relaxation removes it.
Array<double> withDecoupledRowsSolved(const Matrix& A, const Array<double>& v) {
  const auto all = A.columns.withGhosts(v);
  const SparseRows rows = A.rows;
  return tabulate<double>("Loxos::NearNull::solveDecoupled", rows.numRows(), [=](int i) {
    double pull = 0;
    double coupling = 0;
    for (int k = rows.offsets(i); k < rows.offsets(i + 1) && coupling < VectorTuning::decoupledRow; ++k) {
      const double value = rows.columns(k) == i ? 0.0 : rows.values(k);
      pull -= value * all(rows.columns(k));
      coupling += std::fabs(value);
    }
    return coupling < VectorTuning::decoupledRow ? pull : all(i);
  });
}

Array<double> timesSigns(const Array<double>& v, const Array<double>& signs) {
  return tabulate<double>("Loxos::NearNull::signed", length(v), [=](int i) { return v(i) * signs(i); });
}

struct Guess {
  Array<double> vector;
  double roughness;
  bool isConstant = true;

  void consider(const Matrix& A, const Array<double>& rival) {
    if (const double rivalRoughness = roughnessOf(A, rival);
        rivalRoughness < VectorTuning::clearlySmoother * roughness) {
      *this = {rival, rivalRoughness, false};
    }
  }
};

Guess bestConstant(const ScaledMatrix& level, const Array<double>& constant, const Array<double>& ones) {
  Guess best{constant, roughnessOf(level.A, constant)};
  if (roughnessOf(level.A, ones, RowsUsed::Sample) < roughnessOf(level.A, constant, RowsUsed::Sample)) {
    best.consider(level.A, ones);
  }
  if (best.roughness > VectorTuning::roughNearNull) {
    const auto signs = signsOfSmoothError(level.A);
    best.consider(level.A, timesSigns(constant, signs));
    best.consider(level.A, signs);
  }
  return best;
}

bool isDecoupled(const SparseRows& rows, int i) {
  double coupling = 0;
  for (int k = rows.offsets(i); k < rows.offsets(i + 1) && coupling < VectorTuning::decoupledRow; ++k) {
    coupling += rows.columns(k) == i ? 0.0 : std::fabs(rows.values(k));
  }
  return coupling < VectorTuning::decoupledRow;
}

}  // namespace

KnownVectors knownVectors(const ScaledMatrix& finest, const std::vector<Array<double>>& userVectors,
                          bool choosesNearNull) {
  const auto ones = filled("Loxos::NearNull::ones", finest.numRows(), 1.0);
  std::vector<Array<double>> known{quotient(ones, finest.scale)};
  for (const auto& vector : userVectors) {
    known.push_back(quotient(vector, finest.scale));
  }
  Guess first = choosesNearNull ? bestConstant(finest, known.front(), ones)
                                : Guess{known.front(), roughnessOf(finest.A, known.front())};
  known.front() = first.vector;
  std::size_t smoothest = 0;
  for (std::size_t k = 1; k < known.size() && choosesNearNull; ++k) {
    if (const double roughness = roughnessOf(finest.A, known[k]);
        roughness < VectorTuning::smootherFromUser * first.roughness) {
      first.roughness = roughness;
      smoothest = k;
    }
  }
  std::swap(known.front(), known[smoothest]);
  for (auto& vector : known) {
    vector = withDecoupledRowsSolved(finest.A, vector);
  }
  return {known, {first.roughness, !first.isConstant && smoothest == 0}};
}

Array<double> sizesOfUnknowns(const ScaledMatrix& finest) {
  const auto constant = reciprocal(finest.scale);
  const auto ones = filled("Loxos::NearNull::ones", finest.numRows(), 1.0);
  if (roughnessOf(finest.A, ones, RowsUsed::Sample) <
      VectorTuning::clearlySmoother * roughnessOf(finest.A, constant, RowsUsed::Sample)) {
    return finest.scale;
  }
  // A penalty row would outweigh all others, so its unknown gets the size that its diagonal suggests.
  const double largest =
      finest.comm().max(maxOver<double>("Loxos::NearNull::sizes", finest.numRows(), [&](int i) {
        return isDecoupled(finest.A.rows, i) ? 0.0 : constant(i);
      }));
  return tabulate<double>("Loxos::NearNull::sizes", finest.numRows(), [&](int i) {
    return largest > 0 ? min(finest.scale(i), 1 / largest) : finest.scale(i);
  });
}

Array<double> weightsOfResidual(const ScaledMatrix& finest, const Array<double>& sizes) {
  const double largest = largestMagnitude(finest.partition(), sizes);
  return tabulate<double>("Loxos::NearNull::weights", finest.numRows(), [&](int i) {
    return finest.scale(i) / (isDecoupled(finest.A.rows, i) ? largest : sizes(i));
  });
}

bool seemsToLackSmoothError(const ScaledMatrix& finest) {
  const auto isRough = [&](const Array<double>& v) {
    return roughnessOf(finest.A, v, RowsUsed::Sample) > VectorTuning::roughNearNull;
  };
  return isRough(reciprocal(finest.scale)) && isRough(filled("Loxos::NearNull::ones", finest.numRows(), 1.0));
}

}  // namespace Loxos::Details
