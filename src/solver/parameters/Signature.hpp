#pragma once

#include <string>
#include <vector>

#include "distributed/Communicator.hpp"
#include "solver/parameters/Settings.hpp"

namespace Loxos::Details {

/// A number for each parameter but those of reuse and of verbosity.
std::vector<double> signatureOf(Settings settings);

/// Throws Loxos::Error on all ranks unless they have the same settings, and the same of what else the front
/// end knows: the text of "smoother: params", and the number of near-null vectors. Collective.
void requireSameOnAllRanks(Communicator& comm, const Settings& settings,
                           const std::string& smootherParameters, std::size_t numVectors);

}  // namespace Loxos::Details
