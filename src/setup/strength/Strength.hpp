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

/// The graph M^d of level l. The samples must hold the ghosts of `search`.
StrengthGraph strengthByAlgebraicDistance(const ScaledMatrix& level, std::size_t l,
                                          const WeightedVectors& samples, const SearchGraph& search,
                                          const StrengthSettings& settings);

}  // namespace Loxos::Details
