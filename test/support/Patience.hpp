#pragma once

namespace Loxos::Testing {

/// A rank that has failed alone then aborts at once.
void waitBrieflyForFailedRanks();

}  // namespace Loxos::Testing
