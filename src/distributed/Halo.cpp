#include "distributed/Halo.hpp"

#include <algorithm>
#include <iterator>

namespace Loxos::Details {

Halo::Halo(Partition partition, std::vector<GlobalId> ghosts, bool isLocal)
    : partition_(std::move(partition)), buffers_(std::make_shared<Buffers>()) {
  const MessagesByRank<GlobalId> none;
  makePlan(std::move(ghosts), isLocal ? &none : nullptr, isLocal);
}

Halo::Halo(Partition partition, std::vector<GlobalId> ghosts, const MessagesByRank<GlobalId>& requests)
    : partition_(std::move(partition)), buffers_(std::make_shared<Buffers>()) {
  makePlan(std::move(ghosts), &requests, false);
}

void Halo::makePlan(std::vector<GlobalId> ghosts, const MessagesByRank<GlobalId>* requests, bool isLocal) {
  MessagesByRank<GlobalId> wanted;
  MessagesByRank<int> places;
  for (std::size_t k = 0; k < ghosts.size(); ++k) {
    const int owner = partition_.ownerOf(ghosts[k]);
    wanted[owner].push_back(ghosts[k]);
    places[owner].push_back(numOwned() + static_cast<int>(k));
  }
  Plan plan{std::move(ghosts), {}, {}, isLocal};
  std::vector<int> received;
  for (const auto& [rank, points] : places) {
    plan.senders.push_back({rank, static_cast<int>(received.size()), static_cast<int>(points.size())});
    received.insert(received.end(), points.begin(), points.end());
  }
  std::vector<int> sent;
  for (const auto& [rank, ids] : requests != nullptr ? *requests : comm().deliver(wanted)) {
    plan.receivers.push_back({rank, static_cast<int>(sent.size()), static_cast<int>(ids.size())});
    for (const GlobalId id : ids) {
      sent.push_back(static_cast<int>(id - partition_.first()));
    }
  }
  buffers_->requests.reserve(plan.senders.size() + plan.receivers.size());
  plan_ = std::make_shared<const Plan>(std::move(plan));
  sent_ = toArray("Loxos::Halo::sent", sent);
  received_ = toArray("Loxos::Halo::received", received);
}

Halo Halo::relocated(const Array<int>& positionOf, int firstGhost) const {
  const auto sent = sent_;
  const auto received = received_;
  const int shift = firstGhost - numOwned();
  Halo moved = *this;
  moved.buffers_ = std::make_shared<Buffers>();
  moved.buffers_->requests.reserve(buffers_->requests.capacity());
  moved.sent_ =
      tabulate<int>("Loxos::Halo::relocateSent", length(sent), [=](int k) { return positionOf(sent(k)); });
  moved.received_ = tabulate<int>("Loxos::Halo::relocateReceived", length(received),
                                  [=](int k) { return received(k) + shift; });
  return moved;
}

Halo Halo::restrictedTo(const Array<int>& kinds, int kind) const {
  const auto keepKind = [&](std::vector<Neighbour>& neighbours, Array<int>& points) {
    std::vector<int> kept;
    for (const Neighbour& neighbour : std::exchange(neighbours, {})) {
      const int first = static_cast<int>(kept.size());
      const int* listed = points.data() + neighbour.first;
      std::copy_if(listed, listed + neighbour.count, std::back_inserter(kept),
                   [&](int point) { return kinds(point) == kind; });
      if (const int count = static_cast<int>(kept.size()) - first; count > 0) {
        neighbours.push_back({neighbour.rank, first, count});
      }
    }
    points = toArray("Loxos::Halo::restricted", kept);
  };
  Halo part = *this;
  part.buffers_ = std::make_shared<Buffers>();
  part.buffers_->requests.reserve(buffers_->requests.capacity());
  Plan plan = *plan_;
  keepKind(plan.receivers, part.sent_);
  keepKind(plan.senders, part.received_);
  part.plan_ = std::make_shared<const Plan>(std::move(plan));
  return part;
}

void Halo::makeRoomIn(VectorBlock& block) const {
  if (block.capacity() < size()) {
    block = resized(block, numOwned(), size());
  }
}

void Halo::addToOwners(double* data, int width) const {
  pack(data, width, received_, buffers_->ghosts);
  post(width * sizeof(double), buffers_->ghosts, senders(), buffers_->owned, receivers());
  wait();
  // One neighbour at a time, since several may hold the same point.
  for (const Neighbour& from : receivers()) {
    const double* buffer =
        reinterpret_cast<const double*>(buffers_->owned.data()) + startOf(from.first, width);
    const int* points = sent_.data() + from.first;
    forEach("Loxos::Halo::add", from.count, [=](int k) {
      for (int c = 0; c < width; ++c) {
        data[startOf(points[k], width) + c] += buffer[startOf(k, width) + c];
      }
    });
  }
}

void Halo::reserve(std::size_t bytesPerPoint) const {
  const auto bufferFor = [=](const Array<int>& points) {
    return uninitialized<char>("Loxos::Halo::buffer", points.size() * bytesPerPoint);
  };
  if (bytesPerPoint > buffers_->bytesPerPoint) {
    buffers_->bytesPerPoint = bytesPerPoint;
    buffers_->owned = bufferFor(sent_);
    buffers_->ghosts = bufferFor(received_);
  }
}

void Halo::post(std::size_t bytesPerPoint, const Buffer& outgoing, const std::vector<Neighbour>& to,
                const Buffer& incoming, const std::vector<Neighbour>& from) const {
  for (const Neighbour& sender : from) {
    buffers_->requests.push_back(comm().startReceive(incoming.data() + sender.first * bytesPerPoint,
                                                     sender.count * bytesPerPoint, sender.rank));
  }
  for (const Neighbour& receiver : to) {
    buffers_->requests.push_back(comm().startSend(outgoing.data() + receiver.first * bytesPerPoint,
                                                  receiver.count * bytesPerPoint, receiver.rank));
  }
}

void Halo::wait() const {
  for (const Network::Request request : buffers_->requests) {
    comm().wait(request);
  }
  buffers_->requests.clear();
}

}  // namespace Loxos::Details
