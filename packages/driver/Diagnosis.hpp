#pragma once

#include "driver/Report.hpp"

namespace Loxos::Tools {

/// Why a solve did not converge, as far as its evidence goes, and what to do. x is the iterate that it left.
/// Collective.
std::string causeOfFailure(const SolveRecord& record, const CrsMatrix& A, const MultiVector& b,
                           const MultiVector& x);

}  // namespace Loxos::Tools
