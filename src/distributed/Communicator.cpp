#include "distributed/Communicator.hpp"

#include <cstdio>
#include <numeric>

#include "Loxos_Error.hpp"
#include "base/Memory.hpp"
#include "distributed/Bytes.hpp"

namespace Loxos::Details {
namespace {

// A fast rank may begin a delivery while a slow one still listens for the last, so two tags alternate.
enum Tag { neighbourTag, evenDeliveryTag, oddDeliveryTag };

}  // namespace

Communicator::Communicator(MPI_Comm parent) {
  if (parent != MPI_COMM_NULL) {
    MPI_Comm_rank(parent, &rank_);
    MPI_Comm_size(parent, &size_);
  }
  if (size_ > 1) {
    MPI_Comm_dup(parent, &comm_);
    MPI_Comm_dup(parent, &forFailures_);
  }
}

Communicator::~Communicator() {
  postponed_.reset();
  int finalized = 0;
  if (size_ > 1 && MPI_Finalized(&finalized) == MPI_SUCCESS && finalized == 0) {
    MPI_Comm_free(&comm_);
    MPI_Comm_free(&forFailures_);
    for (MPI_Comm& comm : abandoned_) {
      MPI_Comm_free(&comm);
    }
  }
}

MPI_Comm Communicator::forLibraries() const {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  return started == 0 || ended != 0 ? MPI_COMM_NULL : (size_ > 1 ? comm_ : MPI_COMM_SELF);
}

void Communicator::allReduce(void* values, int count, MPI_Datatype type, MPI_Op operation) {
  if (size_ > 1) {
    ++account_->reductions;
    MPI_Allreduce(MPI_IN_PLACE, values, count, type, operation, comm_);
  }
}

void Communicator::sumInPlace(double* values, int count) {
  allReduce(values, count, MPI_DOUBLE, MPI_SUM);
}

double Communicator::sum(double value) {
  sumInPlace(&value, 1);
  return value;
}

std::vector<double> Communicator::sum(std::vector<double> values) {
  sumInPlace(values.data(), static_cast<int>(values.size()));
  return values;
}

std::uint64_t Communicator::wrappingSum(std::uint64_t value) {
  allReduce(&value, 1, MPI_UINT64_T, MPI_SUM);
  return value;
}

double Communicator::max(double value) {
  allReduce(&value, 1, MPI_DOUBLE, MPI_MAX);
  return value;
}

std::vector<double> Communicator::max(std::vector<double> values) {
  allReduce(values.data(), static_cast<int>(values.size()), MPI_DOUBLE, MPI_MAX);
  return values;
}

std::vector<long long> Communicator::max(std::vector<long long> values) {
  allReduce(values.data(), static_cast<int>(values.size()), MPI_LONG_LONG, MPI_MAX);
  return values;
}

std::vector<long long> Communicator::allGatherAlike(const std::vector<long long>& values) {
  if (size_ == 1) {
    return values;
  }
  const auto count = static_cast<int>(values.size());
  std::vector<long long> all(values.size() * size_);
  ++account_->reductions;
  MPI_Allgather(values.data(), count, MPI_LONG_LONG, all.data(), count, MPI_LONG_LONG, comm_);
  return all;
}

std::vector<long long> Communicator::allGather(const std::vector<long long>& values) {
  if (size_ == 1) {
    return values;
  }
  const std::vector<long long> sizes = allGather(static_cast<long long>(values.size()));
  if (std::accumulate(sizes.begin(), sizes.end(), 0LL) > INT_MAX) {
    throw InternalError("Loxos: a list that all ranks share has over 2^31 items.");
  }
  const std::vector<int> counts(sizes.begin(), sizes.end());
  std::vector<int> starts(size_ + 1, 0);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  std::vector<long long> all(starts.back());
  ++account_->reductions;
  MPI_Allgatherv(values.data(), counts[rank_], MPI_LONG_LONG, all.data(), counts.data(), starts.data(),
                 MPI_LONG_LONG, comm_);
  return all;
}

std::optional<std::size_t> Communicator::firstDisagreement(std::vector<double> values) {
  const std::size_t count = values.size();
  for (std::size_t k = 0; k < count; ++k) {
    values.push_back(-values[k]);
  }
  values = max(values);
  for (std::size_t k = 0; k < count; ++k) {
    if (values[k] != -values[count + k]) {
      return k;
    }
  }
  return std::nullopt;
}

bool Communicator::hasRoomFor(double bytesHere) {
  double onNode = bytesHere;
  if (size_ > 1) {
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(comm_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Allreduce(MPI_IN_PLACE, &onNode, 1, MPI_DOUBLE, MPI_SUM, node);
    MPI_Comm_free(&node);
    account_->reductions += 2;
  }
  return !any(bytesHere + unclaimedBlasWorkspace() > addressSpaceLeft() || onNode > nodeMemoryLeft());
}

std::string Communicator::firstMessage(const std::string& message) {
  const int first = size_ - static_cast<int>(max(message.empty() ? 0 : size_ - rank_));
  std::string shared = message;
  if (size_ > 1 && first < size_) {
    int characters = static_cast<int>(shared.size());
    MPI_Bcast(&characters, 1, MPI_INT, first, comm_);
    shared.resize(characters);
    MPI_Bcast(shared.data(), characters, MPI_CHAR, first, comm_);
  }
  return shared;
}

void Communicator::raiseIfAny(const std::string& message) {
  if (const std::string shared = firstMessage(message); !shared.empty()) {
    throw Error(shared);
  }
}

void Communicator::failIfAny(const std::string& message) {
  if (const std::string shared = firstMessage(message); !shared.empty()) {
    throw InternalError(shared);
  }
}

void Communicator::raiseAfterLibrary(const std::string& message) {
  meetOrAbort(comm_, message.empty() ? nullptr : message.c_str());
  raiseIfAny(message);
}

// It allocates nothing, since memory may have run out.
void Communicator::meetOrAbort(MPI_Comm meeting, const char* failure) const {
  constexpr int internalFailure = 3;
  if (size_ == 1) {
    return;
  }
  MPI_Request barrier = MPI_REQUEST_NULL;
  MPI_Ibarrier(meeting, &barrier);
  const double deadline = MPI_Wtime() + secondsOfPatience;
  for (int haveMet = 0; MPI_Test(&barrier, &haveMet, MPI_STATUS_IGNORE) == MPI_SUCCESS && haveMet == 0;) {
    if (failure != nullptr && MPI_Wtime() > deadline) {
      static_cast<void>(
          std::fprintf(stderr, "Loxos: rank %d failed while others went on, so the program is ended: %s\n",
                       rank_, failure));
      MPI_Abort(comm_, internalFailure);
    }
  }
}

void Communicator::recoverFrom(const std::exception& failure) {
  meetOrAbort(forFailures_, failure.what());
  postponed_.reset();
  if (size_ > 1) {
    abandoned_.push_back(comm_);
    MPI_Comm_dup(forFailures_, &comm_);
    oddDelivery_ = false;
  }
}

void Communicator::release(std::unique_ptr<CollectiveResource> resource) noexcept {
  if (size_ > 1 && std::uncaught_exceptions() > 0) {
    resource->next_ = std::move(postponed_);
    postponed_ = std::move(resource);
  }
}

void Communicator::countMessage(std::size_t bytes) {
  ++account_->messages;
  account_->bytes += static_cast<long long>(bytes);
}

MPI_Request Communicator::startSend(const void* data, std::size_t bytes, int to) {
  countMessage(bytes);
  MPI_Request request = MPI_REQUEST_NULL;
  const Bytes size(bytes);
  MPI_Isend(data, size.count(), size.type(), to, neighbourTag, comm_, &request);
  return request;
}

MPI_Request Communicator::startReceive(void* data, std::size_t bytes, int from) {
  MPI_Request request = MPI_REQUEST_NULL;
  const Bytes size(bytes);
  MPI_Irecv(data, size.count(), size.type(), from, neighbourTag, comm_, &request);
  return request;
}

std::vector<char> Communicator::receiveProbed(const MPI_Status& status) {
  MPI_Count bytes = 0;
#if MPI_VERSION >= 4
  MPI_Get_elements_c(&status, MPI_BYTE, &bytes);
#else
  MPI_Get_elements_x(&status, MPI_BYTE, &bytes);
#endif
  std::vector<char> data(bytes);
  const Bytes size(data.size());
  MPI_Recv(data.data(), size.count(), size.type(), status.MPI_SOURCE, status.MPI_TAG, comm_,
           MPI_STATUS_IGNORE);
  return data;
}

Mail<char> Communicator::exchangeBytes(const Mail<char>& outgoing, const std::vector<int>& senders) {
  if (size_ == 1) {
    return outgoing;
  }
  std::vector<MPI_Request> sends;
  for (const auto& [to, data] : outgoing) {
    sends.push_back(startSend(data.data(), data.size(), to));
  }
  Mail<char> incoming;
  for (const int from : senders) {
    MPI_Status status;
    MPI_Probe(from, neighbourTag, comm_, &status);
    incoming[from] = receiveProbed(status);
  }
  MPI_Waitall(static_cast<int>(sends.size()), sends.data(), MPI_STATUSES_IGNORE);
  return incoming;
}

// The non-blocking consensus of Hoefler, Siebert and Lumsdaine: no step costs a word per rank.
Mail<char> Communicator::deliverBytes(const Mail<char>& outgoing) {
  if (size_ == 1) {
    return outgoing;
  }
  ++account_->reductions;
  oddDelivery_ = !oddDelivery_;
  const int tag = oddDelivery_ ? oddDeliveryTag : evenDeliveryTag;
  std::vector<MPI_Request> sends;
  for (const auto& [to, data] : outgoing) {
    countMessage(data.size());
    const Bytes size(data.size());
    MPI_Issend(data.data(), size.count(), size.type(), to, tag, comm_, &sends.emplace_back());
  }
  Mail<char> incoming;
  MPI_Request barrier = MPI_REQUEST_NULL;
  int sent = 0;
  int done = 0;
  while (done == 0) {
    int arrived = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, tag, comm_, &arrived, &status);
    if (arrived != 0) {
      incoming[status.MPI_SOURCE] = receiveProbed(status);
    }
    if (sent != 0) {
      MPI_Test(&barrier, &done, MPI_STATUS_IGNORE);
      continue;
    }
    MPI_Testall(static_cast<int>(sends.size()), sends.data(), &sent, MPI_STATUSES_IGNORE);
    if (sent != 0) {
      MPI_Ibarrier(comm_, &barrier);
    }
  }
  return incoming;
}

}  // namespace Loxos::Details
