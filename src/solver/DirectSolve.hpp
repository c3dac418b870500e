#pragma once

#include "solver/Outcome.hpp"

namespace Loxos::Details {

/// For levels with a poor outlook: ends them at the finest level whose factorisation lowers the predicted
/// total and fits "coarse: max fill". If there is none, they stay as they are, with advice that says why.
/// Collective.
void factorizeIfCheaper(Outcome& outcome, RateTest& test, Job& job, const AdmittedMatrix& admitted);

}  // namespace Loxos::Details
