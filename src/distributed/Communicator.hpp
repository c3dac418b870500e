#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "Loxos_Error.hpp"
#include "Loxos_Summary.hpp"
#include "distributed/Network.hpp"

namespace Loxos::Details {

/// By level, from the finest.
using TrafficByLevel = std::map<std::size_t, Traffic>;

/// Something whose destructor communicates.
class CollectiveResource {
 public:
  CollectiveResource() = default;
  virtual ~CollectiveResource() = default;
  CollectiveResource(const CollectiveResource&) = delete;
  CollectiveResource& operator=(const CollectiveResource&) = delete;

 private:
  friend class Communicator;
  std::unique_ptr<CollectiveResource> next_;  ///< a list that needs no allocation, since memory may be short
};

/// The ranks of a solver. All traffic passes through it and is counted.
class Communicator {
 public:
  /// Without a network, this process is alone.
  explicit Communicator(std::unique_ptr<Network> network = nullptr);
  ~Communicator() = default;
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;

  int rank() const { return rank_; }
  int size() const { return size_; }

  /// For a library that communicates by itself, uncounted. There is none while MPI is not running.
  std::optional<int> fortranHandle() const;

  double sum(double value);
  void sumInPlace(double* values, int count);
  std::vector<double> sum(std::vector<double> values);
  /// Modulo 2^64.
  std::uint64_t wrappingSum(std::uint64_t value);
  double max(double value);
  std::vector<double> max(std::vector<double> values);
  std::vector<long long> max(std::vector<long long> values);
  bool any(bool flag) { return max(flag ? 1.0 : 0.0) > 0; }
  std::vector<long long> allGather(long long value) { return allGatherAlike({value}); }
  /// Gathers lists that have the same length on all ranks, in one step less than allGather() takes.
  std::vector<long long> allGatherAlike(const std::vector<long long>& values);
  /// The lists of all ranks, one after another.
  std::vector<long long> allGather(const std::vector<long long>& values);

  /// The layout of a list to which this rank adds `countHere` items.
  Network::Layout layoutOf(std::size_t countHere);
  /// These two feed a library that communicates by itself, and like its traffic they are not counted.
  void gatherOnFirst(const double* own, const Network::Layout& layout, double* all);
  void scatterFromFirst(const double* all, const Network::Layout& layout, double* own);

  /// The first place at which the ranks' lists, which have one length, differ.
  std::optional<std::size_t> firstDisagreement(std::vector<double> values);

  /// True if each rank can allocate and fill the bytes that it names, and call the BLAS.
  bool hasRoomFor(double bytesHere);

  /// The message of the first rank whose message is not empty.
  std::string firstMessage(std::string message);
  /// Throws the same Loxos::Error on every rank if any has a message.
  void raiseIfAny(const std::string& message);
  /// Throws the same Loxos::InternalError on every rank if any has a message.
  void failIfAny(const std::string& message);

  /// raiseIfAny() after a library that communicates by itself, in which the other ranks may be stuck. A rank
  /// that has a message waits for them only so long, and then aborts.
  void raiseAfterLibrary(const std::string& message);

  /// Runs collective work. Any exception but Loxos::Error, such as for want of memory, may have hit this rank
  /// alone, and the others would wait for ever. So it is passed on only if they soon fail too, and otherwise
  /// aborts.
  template <class Work>
  auto guard(const Work& work) {
    try {
      return work();
    } catch (const Error&) {
      postponed_.reset();
      throw;
    } catch (const std::exception& failure) {
      recoverFrom(failure);
      throw;
    }
  }

  /// Destroys the resource. While an exception unwinds the stack the other ranks may be elsewhere, so its
  /// destruction then waits until guard() knows that they have failed too.
  void release(std::unique_ptr<CollectiveResource> resource) noexcept;

  /// Not a constant, so that tests need not wait as long.
  static inline double secondsOfPatience = 30;

  /// Delivers messages to ranks that do not know their senders.
  template <class T>
  MessagesByRank<T> deliver(const MessagesByRank<T>& outgoing) {
    return fromBytes<T>(deliverBytes(toBytes(outgoing)));
  }

  /// Delivers messages to ranks that know their senders. Only the ranks involved wait.
  template <class T>
  MessagesByRank<T> exchange(const MessagesByRank<T>& outgoing, const std::vector<int>& senders) {
    return fromBytes<T>(exchangeBytes(toBytes(outgoing), senders));
  }

  /// These three are for messages to and from other ranks.
  Network::Request startSend(const void* data, std::size_t bytes, int to);
  Network::Request startReceive(void* data, std::size_t bytes, int from) {
    return network_->startReceive(data, bytes, from);
  }
  void wait(Network::Request request) { network_->wait(request); }

  /// While it lives, this rank's traffic is added to `account`.
  class Charge {
   public:
    Charge(Communicator& comm, Traffic& account) : comm_(comm), previous_(comm.account_) {
      comm.account_ = &account;
    }
    ~Charge() { comm_.account_ = previous_; }
    Charge(const Charge&) = delete;
    Charge& operator=(const Charge&) = delete;

   private:
    Communicator& comm_;
    Traffic* previous_;
  };

 private:
  template <class T>
  static MessagesByRank<char> toBytes(const MessagesByRank<T>& messages) {
    MessagesByRank<char> bytes;
    for (const auto& [rank, items] : messages) {
      const auto* first = reinterpret_cast<const char*>(items.data());
      bytes[rank].assign(first, first + items.size() * sizeof(T));
    }
    return bytes;
  }

  template <class T>
  static MessagesByRank<T> fromBytes(const MessagesByRank<char>& bytes) {
    MessagesByRank<T> messages;
    for (const auto& [rank, data] : bytes) {
      messages[rank].resize(data.size() / sizeof(T));
      std::copy(data.begin(), data.end(), reinterpret_cast<char*>(messages[rank].data()));
    }
    return messages;
  }

  /// If there are other ranks, counts a reduction and returns true.
  bool beginReduction();
  MessagesByRank<char> deliverBytes(const MessagesByRank<char>& outgoing);
  MessagesByRank<char> exchangeBytes(const MessagesByRank<char>& outgoing, const std::vector<int>& senders);
  void recoverFrom(const std::exception& failure);
  void countMessage(std::size_t bytes);
  void countMessages(const MessagesByRank<char>& messages);

  std::unique_ptr<Network> network_;
  std::unique_ptr<CollectiveResource> postponed_;  ///< after the network, which its destructor needs
  int rank_ = 0;
  int size_ = 1;
  Traffic uncharged_;
  Traffic* account_ = &uncharged_;
};

using Comm = std::shared_ptr<Communicator>;

}  // namespace Loxos::Details
