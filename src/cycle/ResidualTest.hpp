#pragma once

#include "cycle/RateTest.hpp"

namespace Loxos::Details {

/// testCycle() for a matrix that is not symmetric: the first steps of GMRES, whose residuals are
/// extrapolated. Collective.
RateTest testCycleByResiduals(Inverse& inverse, const Array<double>& b, const RateTestPlan& plan);

}  // namespace Loxos::Details
