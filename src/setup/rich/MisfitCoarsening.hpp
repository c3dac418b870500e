#pragma once

#include "panels/PanelOrder.hpp"
#include "setup/rich/GreedyFit.hpp"
#include "setup/strength/Strength.hpp"

// A row's misfit is its algebraic distance to the set of coarse points. All of these are collective.
namespace Loxos::Details {

/// For vectors of unit energy, which hold the ghosts of `search`.
FitData fitDataOf(const Matrix& A, const VectorBlock& vectors, const Array<float>& nearNull,
                  const SearchGraph& search, int depth);

/// The misfits of the owned rows with no point taken, and zero for a coarse one. Not collective.
Array<double> misfitsAlone(const FitData& data, const Array<bool>& isCoarse);

/// The misfit above which a row becomes coarse, in each round. It falls to `largestMisfit`.
std::vector<double> boundsOfRounds(const Partition& partition, const Array<double>& misfits,
                                   double largestMisfit);

/// Adds points to `isCoarse` until no fine row has a misfit above `largestMisfit`. The flags cover the
/// points of `halo`. Threads and ranks take turns by the phases of `order`.
void coarsenByMisfit(const FitData& data, const Halo& halo, const PanelOrder& order, int caliber,
                     double largestMisfit, const Array<bool>& isCoarse);

/// The rows of P, with fine points for columns. Each takes points until its misfit is within the tolerance.
/// Not collective.
SparseRows fitGreedily(const FitData& data, const Array<bool>& isCoarse, int caliber, double tolerance);

}  // namespace Loxos::Details
