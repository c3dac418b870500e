#pragma once

#include "solver/Hierarchy.hpp"

namespace Loxos::Details {

/// A preconditioner with the hierarchy's interpolation and the transposes of its levels, which are formed
/// from the user's matrix as it is now. Since the restriction is P^T and the sweeps after the coarse
/// correction reverse those before it, its cycle is the transpose of the hierarchy's, but for a smoother's
/// weights that go by row sums. Collective.
std::shared_ptr<CyclePreconditioner> withTransposedLevels(const Hierarchy& hierarchy, SetupContext& context);

}  // namespace Loxos::Details
