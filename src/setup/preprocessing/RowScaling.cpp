#include "setup/preprocessing/RowScaling.hpp"

#include <cmath>

#include "base/Loops.hpp"
#include "distributed/Forests.hpp"
#include "hierarchy/Level.hpp"
#include "setup/preprocessing/Settings.hpp"

namespace Loxos::Details {
namespace {

/// log(t_i / t_j) as entry k and its transpose ask for it, or NaN if they tell nothing.
template <class Real = double>
Real wantedStep(const EntryPairs& pairs, int k) {
  const double own = pairs.matrix.rows.values(k);
  // The ratio of smaller entries could be off by more than a slight asymmetry.
  const double least = roundingResidue / PreprocessingTuning::slightAsymmetry;
  return own * pairs.transposedValue(k) > least * least
             ? std::log(static_cast<Real>(pairs.transposedValue(k) / own)) / 2
             : NAN;
}

/// log t along a spanning forest of this rank's rows, which is zero at each tree's first row.
struct SpanningForest {
  explicit SpanningForest(const EntryPairs& pairs)
      : root(pairs.matrix.numRows(), -1), height(root.size(), 0.0) {
    std::vector<int> queue;
    for (int start = 0; start < pairs.matrix.numRows() && !isTooSteep; ++start) {
      queue.assign(root[start] < 0 ? 1 : 0, start);
      root[start] = root[start] < 0 ? start : root[start];
      for (std::size_t next = 0; next < queue.size() && !isTooSteep; ++next) {
        grow(pairs, queue[next], queue);
      }
    }
  }

  void grow(const EntryPairs& pairs, int i, std::vector<int>& queue) {
    const SparseRows& A = pairs.matrix.rows;
    for (int k = A.offsets(i); k < A.offsets(i + 1); ++k) {
      const int j = A.columns(k);
      if (const double step = j < A.numRows() && root[j] < 0 ? wantedStep(pairs, k) : NAN;
          !std::isnan(step)) {
        root[j] = root[i];
        height[j] = height[i] - step;
        isTooSteep = isTooSteep || std::fabs(height[j]) > widestRange;
        queue.push_back(j);
      }
    }
  }

  std::vector<int> root;
  std::vector<double> height;
  double widestRange = 2 * std::log(PreprocessingTuning::widestSimilarity);
  bool isTooSteep = false;  ///< for any origin, and so it was left unfinished
};

/// Joins the ranks' trees, so that the height is zero at the least row of each component.
Array<double> heightsOverAllRanks(const EntryPairs& pairs, const SpanningForest& forest) {
  const Matrix& A = pairs.matrix;
  const auto root =
      A.columns.withGhosts(tabulate<GlobalId>("Loxos::RowScaling::root", A.numRows(), [&](int i) {
        return A.rowPartition.first() + forest.root[i];
      }));
  const auto height = A.columns.withGhosts(toArray("Loxos::RowScaling::height", forest.height));
  std::vector<Link> links;
  for (int i = 0; i < A.numRows() && A.columns.numGhosts() > 0; ++i) {
    for (int k = A.rows.offsets(i); k < A.rows.offsets(i + 1); ++k) {
      if (const int j = A.rows.columns(k); j >= A.numRows() && !std::isnan(wantedStep(pairs, k))) {
        links.push_back({root(i), root(j), height(j) + wantedStep(pairs, k) - height(i)});
      }
    }
  }
  const auto origins = joinTrees(A.rowPartition, links, Relation::Difference);
  return tabulate<double>("Loxos::RowScaling::follow", A.numRows(), [&](int i) {
    const auto origin = origins.find(root(i));
    return height(i) + (origin != origins.end() ? origin->second.step : 0.0);
  });
}

Array<double> exponentialOf(const Array<double>& logarithms, int count) {
  return tabulate<double>("Loxos::RowScaling::factors", count,
                          [&](int i) { return std::exp(logarithms(i)); });
}

}  // namespace

std::optional<Array<double>> symmetrizingFactors(const EntryPairs& pairs) {
  const Matrix& A = pairs.matrix;
  const SpanningForest forest(pairs);
  if (A.comm().any(forest.isTooSteep)) {
    return std::nullopt;
  }
  const auto heights = heightsOverAllRanks(pairs, forest);
  if (largestMagnitude(A.rowPartition, heights) > std::log(PreprocessingTuning::widestSimilarity)) {
    return std::nullopt;
  }
  return exponentialOf(heights, A.numRows());
}

// Damped Jacobi sweeps that fit the logarithm of t to the ratios of transposed entries, each weighted by its
// coupling. They leave the smooth part of those ratios alone, which stands for advection.
std::optional<Array<double>> balancingFactors(const EntryPairs& pairs) {
  const Matrix& A = pairs.matrix;
  // The balance is only rough, so single precision will do, whose logarithms cost half as much.
  const auto steps = tabulate<float>("Loxos::RowScaling::steps", A.rows.numEntries(),
                                     [&](int k) { return wantedStep<float>(pairs, k); });
  const auto weights = tabulate<float>("Loxos::RowScaling::weights", length(steps), [&](int k) {
    return std::isnan(steps(k)) ? 0.0F
                                : std::sqrt(static_cast<float>(A.rows.values(k) * pairs.transposedValue(k)));
  });
  auto height = zeros<double>("Loxos::RowScaling::height", A.columns.size());
  // The weighted mean over row i of term(what is left of a step).
  const auto meanOf = [&](int i, const auto& term) {
    double sum = 0;
    double total = 0;
    for (int k = A.rows.offsets(i); k < A.rows.offsets(i + 1); ++k) {
      if (const int j = A.rows.columns(k); weights(k) > 0 && j != i) {
        sum += weights(k) * term(steps(k) - height(i) + height(j));
        total += weights(k);
      }
    }
    return total > 0 ? sum / total : 0.0;
  };
  const auto misfit = [&] {
    return A.comm().sum(sumOver<double>("Loxos::RowScaling::misfit", A.numRows(), [&](int i) {
      return meanOf(i, [](double left) { return left * left; });
    }));
  };
  const double atFirst = misfit();
  for (int sweep = 1; sweep <= PreprocessingTuning::balancingSweeps; ++sweep) {
    height = A.columns.withGhosts(tabulate<double>("Loxos::RowScaling::relax", A.numRows(), [&](int i) {
      return height(i) + (2.0 / 3) * meanOf(i, [](double left) { return left; });
    }));
    if (sweep == 2 && !(misfit() < PreprocessingTuning::balancedShare * atFirst)) {
      return std::nullopt;
    }
  }
  return exponentialOf(height, A.numRows());
}

}  // namespace Loxos::Details
