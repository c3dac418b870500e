#pragma once

#include "distributed/Communicator.hpp"
#include "distributed/MpiNetwork.hpp"

// Files are read and written on rank 0. These are the steps to and from there, on the core's communicator.
namespace Loxos::Tools {

using Details::Communicator;
using Details::networkOf;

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

template <class T>
void sendTo(Communicator& comm, int rank, std::vector<T> items) {
  Details::MessagesByRank<T> message;
  message[rank] = std::move(items);
  comm.exchange(message, {});
}

template <class T>
std::vector<T> receiveFrom(Communicator& comm, int rank) {
  return std::move(comm.exchange<T>({}, {rank})[rank]);
}

/// The values of all ranks, in their order, on rank 0.
template <class T>
std::vector<T> gatherOnFirstRank(Communicator& comm, std::vector<T> values) {
  if (comm.rank() > 0) {
    sendTo(comm, 0, std::move(values));
    return {};
  }
  for (int rank = 1; rank < comm.size(); ++rank) {
    const std::vector<T> more = receiveFrom<T>(comm, rank);
    values.insert(values.end(), more.begin(), more.end());
  }
  return values;
}

/// This rank's list, of those that rank 0 has for each.
template <class T>
std::vector<T> scatterFromFirstRank(Communicator& comm, std::vector<std::vector<T>> lists) {
  if (comm.rank() > 0) {
    return receiveFrom<T>(comm, 0);
  }
  for (int rank = 1; rank < comm.size(); ++rank) {
    sendTo(comm, rank, std::move(lists[rank]));
  }
  return std::move(lists[0]);
}

}  // namespace Loxos::Tools
