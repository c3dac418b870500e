#include "support/Patience.hpp"

#include "distributed/Communicator.hpp"

namespace Loxos::Testing {

void waitBrieflyForFailedRanks() {
  Details::Communicator::secondsOfPatience = 0.5;
}

}  // namespace Loxos::Testing
