#pragma once

#include "setup/Settings.hpp"
#include "setup/vectors/TestVectors.hpp"

namespace Loxos::Details {

/// How levels are fitted to vectors near A^-1 noise. These are not relaxed again, and one stage of compatible
/// relaxation is enough, since the fit itself asks for the points that it lacks.
SetupSettings richSettings(SetupSettings settings);

/// The test vectors of a rich setup: the blocks of approximate solutions, with the finest level's near-null
/// vector and the user's. Collective.
TestVectors richTestVectors(const ScaledMatrix& finest, const std::vector<Array<double>>& solutions,
                            const Array<float>& nearNull, const std::vector<Array<double>>& userVectors);

/// How many vectors the fits need, by the points that a sample of rows takes in a trial with these vectors
/// and coarse points. Collective.
int vectorsNeeded(const ScaledMatrix& finest, TestVectors vectors, const Array<bool>& isCoarse,
                  const SetupSettings& settings);

}  // namespace Loxos::Details
