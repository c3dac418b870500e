#include "setup/Anchor.hpp"

#include <algorithm>
#include <cmath>

#include "setup/Signs.hpp"

namespace Loxos::Details {
namespace {

/// The mean over the rows of sqrt(|(Av)_i| / sum_j |a_ij v_j|): 0 for a null vector, about 1 for noise.
/// Unlike a Rayleigh quotient it is not ruled by the boundary or by the largest coefficients.
double roughnessOf(const Matrix& A, const Array<double>& v) {
  const auto all = A.columns.withGhosts(v);
  const SparseRows rows = A.rows;
  const auto sum = sumOver<double>(
      "Loxos::Anchor::roughness", rows.numRows(), KOKKOS_LAMBDA(int i) {
        double residual = 0;
        double size = 0;
        for (int k = rows.offsets(i); k < rows.offsets(i + 1); ++k) {
          const double term = rows.values(k) * all(rows.columns(k));
          residual += term;
          size += std::fabs(term);
        }
        return size > 0 ? std::sqrt(std::fabs(residual) / size) : 1.0;
      });
  return A.comm().sum(sum) / static_cast<double>(A.rowPartition.size());
}

/// Solves the rows that are all but decoupled. A penalty diagonal would otherwise leave an entry so large
/// that no relaxation removes it.
Array<double> withDecoupledRowsSolved(const Matrix& A, const Array<double>& v) {
  constexpr double weak = 0.05;
  const auto all = A.columns.withGhosts(v);
  const SparseRows rows = A.rows;
  return tabulate<double>(
      "Loxos::Anchor::solveDecoupled", rows.numRows(), KOKKOS_LAMBDA(int i) {
        double pull = 0;
        double coupling = 0;
        for (int k = rows.offsets(i); k < rows.offsets(i + 1) && coupling < weak; ++k) {
          const double value = rows.columns(k) == i ? 0.0 : rows.values(k);
          pull -= value * all(rows.columns(k));
          coupling += std::fabs(value);
        }
        return coupling < weak ? pull : all(i);
      });
}

Array<double> scaledLike(const Level& level, const Array<double>& unscaled) {
  const auto scale = level.scale;
  return tabulate<double>(
      "Loxos::Anchor::scaled", level.numRows(), KOKKOS_LAMBDA(int i) { return unscaled(i) / scale(i); });
}

Array<double> timesSigns(const Array<double>& v, const Array<double>& signs) {
  return tabulate<double>(
      "Loxos::Anchor::signed", length(v), KOKKOS_LAMBDA(int i) { return v(i) * signs(i); });
}

struct Guess {
  Array<double> vector;
  double roughness;
  bool isConstant = true;

  void consider(const Matrix& A, const Array<double>& rival) {
    if (const double rivalRoughness = roughnessOf(A, rival); rivalRoughness < 0.9 * roughness) {
      *this = {rival, rivalRoughness, false};
    }
  }
};

Guess bestConstant(const Level& level, const Array<double>& constant, const Array<double>& ones) {
  constexpr double smooth = 0.05;
  constexpr double rough = 0.4;
  Guess best{constant, roughnessOf(level.A, constant)};
  if (best.roughness > smooth) {
    best.consider(level.A, ones);
  }
  if (best.roughness > rough) {
    const auto signs = signsOfSmoothError(level.A);
    best.consider(level.A, timesSigns(constant, signs));
    best.consider(level.A, signs);
  }
  return best;
}

}  // namespace

KnownVectors knownVectors(const Level& finest, const std::vector<Array<double>>& userVectors,
                          bool chooseAnchor) {
  const auto ones = filled("Loxos::Anchor::ones", finest.numRows(), 1.0);
  std::vector<Array<double>> known{scaledLike(finest, ones)};
  for (const auto& vector : userVectors) {
    known.push_back(scaledLike(finest, vector));
  }
  Guess first = chooseAnchor ? bestConstant(finest, known.front(), ones)
                             : Guess{known.front(), roughnessOf(finest.A, known.front())};
  known.front() = first.vector;
  std::size_t smoothest = 0;
  for (std::size_t k = 1; k < known.size() && chooseAnchor; ++k) {
    if (const double roughness = roughnessOf(finest.A, known[k]); roughness < first.roughness) {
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

}  // namespace Loxos::Details
