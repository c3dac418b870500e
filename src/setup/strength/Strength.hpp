#pragma once

#include "hierarchy/Level.hpp"
#include "setup/strength/Neighbourhood.hpp"
#include "setup/strength/Settings.hpp"
#include "setup/strength/StrengthGraph.hpp"
#include "setup/vectors/WeightedVectors.hpp"

// All of these are collective.
namespace Loxos::Details {

/// The graph along which strong connections and interpolation points are sought.
struct SearchGraph {
  Overlap overlap;
  /// Rows far longer than the rest. They stay out of the graph and become coarse points, so that each
  /// is one dense row on every level and nothing else fills in.
  Array<bool> isDense;

  Reach reach(int depth) const { return {overlap.rows, overlap.columns.size(), depth}; }
};

/// By owned and ghost point.
Array<bool> denseRows(const ScaledMatrix& level);

/// Follows the strongest couplings of each row, for walks of up to `depth` steps.
SearchGraph searchGraph(const ScaledMatrix& level, const Array<float>& nearNull,
                        const StrengthSettings& settings, int depth);

/// The paper's graph M^d. The samples must hold the ghosts of `search`.
StrengthGraph strengthByAlgebraicDistance(const WeightedVectors& samples, const SearchGraph& search,
                                          const StrengthSettings& settings);

/// The graph in which every coupling of the search graph is strong.
StrengthGraph strengthByCouplings(const SearchGraph& search);

/// True if, in a sample of the rows, algebraic distance finds nearly all couplings of the search graph
/// strong.
bool distancesAgreeWithCouplings(const ScaledMatrix& level, const WeightedVectors& samples,
                                 const SearchGraph& search, const StrengthSettings& settings);

}  // namespace Loxos::Details
