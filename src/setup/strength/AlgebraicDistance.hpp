#pragma once

#include "setup/strength/Neighbourhood.hpp"
#include "setup/vectors/WeightedVectors.hpp"

namespace Loxos::Details {

/// For each owned i, the j within reach with mu_ij > threshold * max_k mu_ik. An infinite mu_ij is
/// strong and stays out of the maximum. With Content::Values the entries are the distances 1 / mu_ij. Rows
/// that are skipped are left empty.
SparseRows strongConnections(const WeightedVectors& samples, const Reach& reach, double threshold,
                             Content content, const Array<bool>& isSkipped = {});

}  // namespace Loxos::Details
