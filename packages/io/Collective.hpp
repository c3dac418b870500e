#pragma once

#include "io/Types.hpp"
#include "parallel/Communicator.hpp"
#include "tpetra/RawCommunicator.hpp"

namespace Loxos::Details {

/// Runs `work` on rank 0, and throws its Loxos::Error, if any, on all ranks.
template <class Work>
void onFirstRank(Communicator& comm, const Work& work) {
  std::string failure;
  if (comm.rank() == 0) {
    try {
      work();
    } catch (const Error& error) {
      failure = error.what();
    }
  }
  comm.raiseIfAny(failure);
}

/// The values of all ranks, in their order, on rank 0.
template <class T>
std::vector<T> gatherOnFirstRank(Communicator& comm, const std::vector<T>& values) {
  std::vector<T> all;
  for (const auto& [rank, part] : comm.deliver(Mail<T>{{0, values}})) {
    all.insert(all.end(), part.begin(), part.end());
  }
  return all;
}

}  // namespace Loxos::Details
