#include "distributed/MpiNetwork.hpp"

#include <cstdio>
#include <cstring>

#include "distributed/Bytes.hpp"

namespace Loxos::Details {
namespace {

class MpiNetwork : public Network {
 public:
  explicit MpiNetwork(MPI_Comm parent) {
    MPI_Comm_rank(parent, &rank_);
    MPI_Comm_size(parent, &size_);
    MPI_Comm_dup(parent, &comm_);
    MPI_Comm_dup(parent, &forFailures_);
  }

  ~MpiNetwork() override {
    if (isMpiRunning()) {
      MPI_Comm_free(&comm_);
      MPI_Comm_free(&forFailures_);
      for (MPI_Comm& comm : abandoned_) {
        MPI_Comm_free(&comm);
      }
    }
  }
  MpiNetwork(const MpiNetwork&) = delete;
  MpiNetwork& operator=(const MpiNetwork&) = delete;

  int rank() const override { return rank_; }
  int size() const override { return size_; }
  int fortranHandle() const override { return MPI_Comm_c2f(comm_); }

  void sum(double* values, int count) override { reduce(values, count, MPI_DOUBLE, MPI_SUM); }
  void sum(std::uint64_t& value) override { reduce(&value, 1, MPI_UINT64_T, MPI_SUM); }
  void max(double* values, int count) override { reduce(values, count, MPI_DOUBLE, MPI_MAX); }
  void max(long long* values, int count) override { reduce(values, count, MPI_LONG_LONG, MPI_MAX); }

  void sumOnNode(double* values, int count) override {
    MPI_Comm node = MPI_COMM_NULL;
    MPI_Comm_split_type(comm_, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, node);
    MPI_Comm_free(&node);
  }

  void broadcast(std::string& text, int from) override {
    int characters = static_cast<int>(text.size());
    MPI_Bcast(&characters, 1, MPI_INT, from, comm_);
    text.resize(characters);
    MPI_Bcast(text.data(), characters, MPI_CHAR, from, comm_);
  }

  void allGather(const long long* own, int count, long long* all) override {
    MPI_Allgather(own, count, MPI_LONG_LONG, all, count, MPI_LONG_LONG, comm_);
  }

  void allGather(const long long* own, const Layout& layout, long long* all) override {
    MPI_Allgatherv(own, layout.counts[rank_], MPI_LONG_LONG, all, layout.counts.data(), layout.starts.data(),
                   MPI_LONG_LONG, comm_);
  }

  void gatherOnFirst(const double* own, const Layout& layout, double* all) override {
    MPI_Gatherv(own, layout.counts[rank_], MPI_DOUBLE, all, layout.counts.data(), layout.starts.data(),
                MPI_DOUBLE, 0, comm_);
  }

  void scatterFromFirst(const double* all, const Layout& layout, double* own) override {
    MPI_Scatterv(all, layout.counts.data(), layout.starts.data(), MPI_DOUBLE, own, layout.counts[rank_],
                 MPI_DOUBLE, 0, comm_);
  }

  Request startSend(const void* data, std::size_t bytes, int to) override {
    MPI_Request request = MPI_REQUEST_NULL;
    const Bytes size(bytes);
    MPI_Isend(data, size.count(), size.type(), to, neighbourTag, comm_, &request);
    return wrapped(request);
  }

  Request startReceive(void* data, std::size_t bytes, int from) override {
    MPI_Request request = MPI_REQUEST_NULL;
    const Bytes size(bytes);
    MPI_Irecv(data, size.count(), size.type(), from, neighbourTag, comm_, &request);
    return wrapped(request);
  }

  void wait(Request request) override {
    MPI_Request raw = MPI_REQUEST_NULL;
    std::memcpy(static_cast<void*>(&raw), &request.handle, requestBytes);
    MPI_Wait(&raw, MPI_STATUS_IGNORE);
  }

  MessagesByRank<char> exchange(const MessagesByRank<char>& outgoing,
                                const std::vector<int>& senders) override {
    std::vector<Request> sends;
    for (const auto& [to, data] : outgoing) {
      sends.push_back(startSend(data.data(), data.size(), to));
    }
    MessagesByRank<char> incoming;
    for (const int from : senders) {
      MPI_Status status;
      MPI_Probe(from, neighbourTag, comm_, &status);
      incoming[from] = receiveProbed(status);
    }
    for (const Request send : sends) {
      wait(send);
    }
    return incoming;
  }

  // The non-blocking consensus of Hoefler, Siebert and Lumsdaine: no step costs a word per rank.
  MessagesByRank<char> deliver(const MessagesByRank<char>& outgoing) override {
    oddDelivery_ = !oddDelivery_;
    const int tag = oddDelivery_ ? oddDeliveryTag : evenDeliveryTag;
    std::vector<MPI_Request> sends;
    for (const auto& [to, data] : outgoing) {
      const Bytes size(data.size());
      MPI_Issend(data.data(), size.count(), size.type(), to, tag, comm_, &sends.emplace_back());
    }
    MessagesByRank<char> incoming;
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

  void meetOrAbort(Channel channel, const char* failure, double seconds) override {
    constexpr int internalFailure = 3;
    MPI_Request barrier = MPI_REQUEST_NULL;
    MPI_Ibarrier(channel == Channel::Work ? comm_ : forFailures_, &barrier);
    const double deadline = MPI_Wtime() + seconds;
    for (int haveMet = 0; MPI_Test(&barrier, &haveMet, MPI_STATUS_IGNORE) == MPI_SUCCESS && haveMet == 0;) {
      if (failure != nullptr && MPI_Wtime() > deadline) {
        static_cast<void>(
            std::fprintf(stderr, "Loxos: rank %d failed while others went on, so the program is ended: %s\n",
                         rank_, failure));
        MPI_Abort(comm_, internalFailure);
      }
    }
  }

  void reset() override {
    abandoned_.push_back(comm_);
    MPI_Comm_dup(forFailures_, &comm_);
    oddDelivery_ = false;
  }

 private:
  // A fast rank may begin a delivery while a slow one still listens for the last, so two tags alternate.
  enum Tag { neighbourTag, evenDeliveryTag, oddDeliveryTag };

  /// MPI's request is a pointer in some implementations, and an integer in others.
  static constexpr std::size_t requestBytes = sizeof(MPI_Request);
  static_assert(requestBytes <= sizeof(Request));

  static Request wrapped(MPI_Request raw) {
    Request request{};
    std::memcpy(&request.handle, static_cast<const void*>(&raw), requestBytes);
    return request;
  }

  void reduce(void* values, int count, MPI_Datatype type, MPI_Op operation) {
    MPI_Allreduce(MPI_IN_PLACE, values, count, type, operation, comm_);
  }

  std::vector<char> receiveProbed(const MPI_Status& status) {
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

  MPI_Comm comm_ = MPI_COMM_NULL;
  MPI_Comm forFailures_ = MPI_COMM_NULL;
  std::vector<MPI_Comm> abandoned_;  ///< they may hold messages of work that failed
  int rank_ = 0;
  int size_ = 1;
  bool oddDelivery_ = false;
};

}  // namespace

bool isMpiRunning() {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  return started != 0 && ended == 0;
}

std::unique_ptr<Network> networkOf(MPI_Comm comm) {
  int size = 1;
  if (comm != MPI_COMM_NULL) {
    MPI_Comm_size(comm, &size);
  }
  return size > 1 ? std::make_unique<MpiNetwork>(comm) : nullptr;
}

std::optional<int> fortranHandleOfThisProcess() {
  return isMpiRunning() ? std::optional<int>(MPI_Comm_c2f(MPI_COMM_SELF)) : std::nullopt;
}

}  // namespace Loxos::Details
