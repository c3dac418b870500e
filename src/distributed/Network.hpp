#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace Loxos::Details {

/// What goes to, or came from, each of a few ranks.
template <class T>
using MessagesByRank = std::map<int, std::vector<T>>;

/// The messages between two or more ranks. Only Communicator calls it, so the rest of the core needs no MPI.
class Network {
 public:
  /// A message on its way.
  struct Request {
    std::uintptr_t handle;
  };
  /// Where each rank's items lie in a list of all ranks' items.
  struct Layout {
    std::vector<int> counts;
    std::vector<int> starts;
  };
  /// Ranks that have failed meet on a channel of their own, since the other may hold unfinished work.
  enum class Channel { Work, Failures };

  Network() = default;
  virtual ~Network() = default;
  Network(const Network&) = delete;
  Network& operator=(const Network&) = delete;

  virtual int rank() const = 0;
  virtual int size() const = 0;
  virtual int fortranHandle() const = 0;

  virtual void sum(double* values, int count) = 0;
  virtual void sum(std::uint64_t& value) = 0;
  /// Over the ranks that share this one's memory.
  virtual void sumOnNode(double* values, int count) = 0;
  virtual void max(double* values, int count) = 0;
  virtual void max(long long* values, int count) = 0;
  virtual void broadcast(std::string& text, int from) = 0;
  virtual void allGather(const long long* own, int count, long long* all) = 0;
  virtual void allGather(const long long* own, const Layout& layout, long long* all) = 0;
  virtual void gatherOnFirst(const double* own, const Layout& layout, double* all) = 0;
  virtual void scatterFromFirst(const double* all, const Layout& layout, double* own) = 0;

  virtual Request startSend(const void* data, std::size_t bytes, int to) = 0;
  virtual Request startReceive(void* data, std::size_t bytes, int from) = 0;
  virtual void wait(Request request) = 0;
  /// These two as in Communicator.
  virtual MessagesByRank<char> exchange(const MessagesByRank<char>& outgoing,
                                        const std::vector<int>& senders) = 0;
  virtual MessagesByRank<char> deliver(const MessagesByRank<char>& outgoing) = 0;

  /// A barrier that allocates nothing. A rank with a `failure` waits only so long, and then ends the program.
  virtual void meetOrAbort(Channel channel, const char* failure, double seconds) = 0;
  /// Leaves behind the messages of work that failed.
  virtual void reset() = 0;
};

/// Fortran's handle of a communicator with this process alone. There is none while MPI is not running.
std::optional<int> fortranHandleOfThisProcess();

}  // namespace Loxos::Details
