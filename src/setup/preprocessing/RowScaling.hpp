#pragma once

#include <optional>

#include "setup/preprocessing/TransposedEntries.hpp"

// Scaling the rows of a matrix and then its diagonal to one leaves a similarity transform. These undo it:
// they find t for the matrix t_i a_ij / t_j. Both are collective.
namespace Loxos::Details {

/// The only t that could make t_i a_ij / t_j symmetric, if its range is moderate.
std::optional<Array<double>> symmetrizingFactors(const EntryPairs& pairs);

/// For a matrix that is not symmetric in any scaling: a t that undoes what varies from row to row, if that is
/// most of the asymmetry. The restriction P^T can then serve.
std::optional<Array<double>> balancingFactors(const EntryPairs& pairs);

}  // namespace Loxos::Details
