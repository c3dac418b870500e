#pragma once

#include "krylov/LinearSystem.hpp"
#include "setup/Settings.hpp"
#include "setup/vectors/TestVectors.hpp"

namespace Loxos::Details {

/// How levels are fitted to vectors near A^-1 noise. These are not relaxed again, and one stage of compatible
/// relaxation is enough, since the fit itself asks for the points that it lacks.
SetupSettings richSettings(SetupSettings settings);

/// As many vectors as the fits need, from Krylov steps on A v = noise. The preconditioner of `system` has
/// `present` for its finest level. Collective.
TestVectors richVectors(const LinearSystem& system, const ScaledMatrix& finest, const LevelOutline& present,
                        const std::vector<Array<double>>& userVectors, const RowIds& ids,
                        const SetupSettings& settings);

}  // namespace Loxos::Details
