#pragma once

#include "krylov/LinearSystem.hpp"
#include "setup/Settings.hpp"
#include "setup/interpolation/TrialFit.hpp"
#include "setup/vectors/TestVectors.hpp"

namespace Loxos::Details {

/// How levels are fitted to vectors near A^-1 noise. These are not relaxed again, and one stage of compatible
/// relaxation is enough, since the fit itself asks for the points that it lacks.
SetupSettings richSettings(SetupSettings settings);

/// As many vectors as the fits need, from Krylov steps on A v = noise. The preconditioner of `system` has
/// `present` for its finest level. `review` sees a trial fit to the first of them, and may throw to spare the
/// rest. Collective.
TestVectors richVectors(const LinearSystem& system, const ScaledMatrix& finest, const LevelOutline& present,
                        const std::vector<Array<double>>& userVectors, const RowIds& ids,
                        const SetupSettings& settings, const std::function<void(const TrialFit&)>& review);

}  // namespace Loxos::Details
