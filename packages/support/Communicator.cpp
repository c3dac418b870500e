#include "support/Communicator.hpp"

namespace Loxos::Tools {

Communicator::Communicator(MPI_Comm parent) {
  MPI_Comm_dup(parent, &comm_);
  MPI_Comm_rank(comm_, &rank_);
  MPI_Comm_size(comm_, &size_);
}

Communicator::~Communicator() {
  MPI_Comm_free(&comm_);
}

double Communicator::reduce(double value, MPI_Op operation) const {
  MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, operation, comm_);
  return value;
}

std::string Communicator::broadcast(std::string text, int from) const {
  text.resize(static_cast<std::size_t>(max(rank_ == from ? static_cast<double>(text.size()) : 0)));
  MPI_Bcast(text.data(), static_cast<int>(text.size()), MPI_CHAR, from, comm_);
  return text;
}

void Communicator::raiseIfAny(const std::string& message) const {
  if (const int first = static_cast<int>(reduce(message.empty() ? size_ : rank_, MPI_MIN)); first < size_) {
    throw Error(broadcast(message, first));
  }
}

}  // namespace Loxos::Tools
