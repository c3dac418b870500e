#include "distributed/Communicator.hpp"

#include <algorithm>
#include <array>
#include <climits>
#include <numeric>

#include "Loxos_Error.hpp"
#include "base/FreeMemory.hpp"
#include "base/Memory.hpp"

namespace Loxos::Details {

Communicator::Communicator(std::unique_ptr<Network> network) : network_(std::move(network)) {
  if (network_) {
    rank_ = network_->rank();
    size_ = network_->size();
  }
}

std::optional<int> Communicator::fortranHandle() const {
  const std::optional<int> alone = fortranHandleOfThisProcess();
  return alone && network_ ? network_->fortranHandle() : alone;
}

bool Communicator::beginReduction() {
  account_->reductions += network_ ? 1 : 0;
  return network_ != nullptr;
}

void Communicator::sumInPlace(double* values, int count) {
  if (beginReduction()) {
    network_->sum(values, count);
  }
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
  if (beginReduction()) {
    network_->sum(value);
  }
  return value;
}

double Communicator::max(double value) {
  if (beginReduction()) {
    network_->max(&value, 1);
  }
  return value;
}

std::vector<double> Communicator::max(std::vector<double> values) {
  if (beginReduction()) {
    network_->max(values.data(), static_cast<int>(values.size()));
  }
  return values;
}

std::vector<long long> Communicator::max(std::vector<long long> values) {
  if (beginReduction()) {
    network_->max(values.data(), static_cast<int>(values.size()));
  }
  return values;
}

std::vector<long long> Communicator::allGatherAlike(const std::vector<long long>& values) {
  if (!beginReduction()) {
    return values;
  }
  std::vector<long long> all(values.size() * size_);
  network_->allGather(values.data(), static_cast<int>(values.size()), all.data());
  return all;
}

Network::Layout Communicator::layoutOf(std::size_t countHere) {
  const std::vector<long long> sizes = allGather(static_cast<long long>(countHere));
  if (std::accumulate(sizes.begin(), sizes.end(), 0LL) > INT_MAX) {
    throw InternalError("Loxos: a list that all ranks share has over 2^31 items.");
  }
  Network::Layout layout{{sizes.begin(), sizes.end()}, std::vector<int>(size_ + 1, 0)};
  std::partial_sum(layout.counts.begin(), layout.counts.end(), layout.starts.begin() + 1);
  return layout;
}

std::vector<long long> Communicator::allGather(const std::vector<long long>& values) {
  if (!beginReduction()) {
    return values;
  }
  const Network::Layout layout = layoutOf(values.size());
  std::vector<long long> all(layout.starts.back());
  network_->allGather(values.data(), layout, all.data());
  return all;
}

void Communicator::gatherOnFirst(const double* own, const Network::Layout& layout, double* all) {
  if (network_) {
    network_->gatherOnFirst(own, layout, all);
  } else {
    std::copy_n(own, layout.counts.front(), all);
  }
}

void Communicator::scatterFromFirst(const double* all, const Network::Layout& layout, double* own) {
  if (network_) {
    network_->scatterFromFirst(all, layout, own);
  } else {
    std::copy_n(all, layout.counts.front(), own);
  }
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
  std::array<double, 2> onNode{bytesHere, 1};
  if (network_) {
    network_->sumOnNode(onNode.data(), onNode.size());
    account_->reductions += 2;
  }
  // The node's other ranks may be at the same step with solvers of their own, as under block Jacobi.
  const auto [bytes, ranks] = onNode;
  const double share = std::min(ranks / ranksOfJobOnNode(), 1.0);
  return !any(bytesHere + unclaimedBlasWorkspace() > addressSpaceLeft() || bytes > share * nodeMemoryLeft());
}

std::string Communicator::firstMessage(std::string message) {
  const int first = size_ - static_cast<int>(max(message.empty() ? 0 : size_ - rank_));
  if (network_ && first < size_) {
    network_->broadcast(message, first);
  }
  return message;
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
  if (network_) {
    network_->meetOrAbort(Network::Channel::Work, message.empty() ? nullptr : message.c_str(),
                          secondsOfPatience);
  }
  raiseIfAny(message);
}

void Communicator::recoverFrom(const std::exception& failure) {
  if (network_) {
    network_->meetOrAbort(Network::Channel::Failures, failure.what(), secondsOfPatience);
    postponed_.reset();
    network_->reset();
  }
}

void Communicator::release(std::unique_ptr<CollectiveResource> resource) noexcept {
  if (network_ && std::uncaught_exceptions() > 0) {
    resource->next_ = std::move(postponed_);
    postponed_ = std::move(resource);
  }
}

void Communicator::countMessage(std::size_t bytes) {
  ++account_->messages;
  account_->bytes += static_cast<long long>(bytes);
}

void Communicator::countMessages(const MessagesByRank<char>& messages) {
  for (const auto& [to, data] : messages) {
    countMessage(data.size());
  }
}

Network::Request Communicator::startSend(const void* data, std::size_t bytes, int to) {
  countMessage(bytes);
  return network_->startSend(data, bytes, to);
}

MessagesByRank<char> Communicator::exchangeBytes(const MessagesByRank<char>& outgoing,
                                                 const std::vector<int>& senders) {
  if (!network_) {
    return outgoing;
  }
  countMessages(outgoing);
  return network_->exchange(outgoing, senders);
}

MessagesByRank<char> Communicator::deliverBytes(const MessagesByRank<char>& outgoing) {
  if (!beginReduction()) {
    return outgoing;
  }
  countMessages(outgoing);
  return network_->deliver(outgoing);
}

}  // namespace Loxos::Details
