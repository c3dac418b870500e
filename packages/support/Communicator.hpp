#pragma once

#include <mpi.h>

#include <algorithm>
#include <string>
#include <vector>

#include "Loxos_Error.hpp"

namespace Loxos::Tools {

/// The few collective operations that files and reports need, on a private duplicate of a communicator.
class Communicator {
 public:
  explicit Communicator(MPI_Comm parent);
  ~Communicator();
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;

  int rank() const { return rank_; }
  int size() const { return size_; }
  MPI_Comm raw() const { return comm_; }

  double sum(double value) const { return reduce(value, MPI_SUM); }
  double max(double value) const { return reduce(value, MPI_MAX); }
  std::string broadcast(std::string text, int from) const;

  /// Throws the same Loxos::Error on every rank if any has a message.
  void raiseIfAny(const std::string& message) const;

  /// Messages go in pieces of so many bytes, since MPI counts them in an int. Tests lower it.
  static inline int bytesInPiece = 1 << 30;

  template <class T>
  void send(const T* items, std::size_t count, int to) const {
    const std::size_t whole = bytesInPiece / sizeof(T);
    // A piece that is not whole is the last, even if it is empty.
    for (std::size_t first = 0; first <= count; first += whole) {
      MPI_Send(items + first, static_cast<int>(std::min(whole, count - first) * sizeof(T)), MPI_BYTE, to, 0,
               comm_);
    }
  }

  /// Appends what one send() holds, and returns how many items that was.
  template <class T>
  std::size_t receive(int from, std::vector<T>& items) const {
    const std::size_t before = items.size();
    for (std::size_t count = bytesInPiece / sizeof(T); count == bytesInPiece / sizeof(T);) {
      MPI_Status status;
      MPI_Probe(from, 0, comm_, &status);
      int bytes = 0;
      MPI_Get_count(&status, MPI_BYTE, &bytes);
      count = bytes / sizeof(T);
      items.resize(items.size() + count);
      MPI_Recv(items.data() + items.size() - count, bytes, MPI_BYTE, from, 0, comm_, MPI_STATUS_IGNORE);
    }
    return items.size() - before;
  }

 private:
  double reduce(double value, MPI_Op operation) const;

  MPI_Comm comm_ = MPI_COMM_NULL;
  int rank_ = 0;
  int size_ = 1;
};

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
  if (comm.rank() > 0) {
    comm.send(values.data(), values.size(), 0);
    return {};
  }
  std::vector<T> all = values;
  for (int rank = 1; rank < comm.size(); ++rank) {
    comm.receive(rank, all);
  }
  return all;
}

}  // namespace Loxos::Tools
