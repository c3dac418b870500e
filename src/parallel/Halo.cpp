#include "parallel/Halo.hpp"

#include <algorithm>

namespace Loxos::Details {

Halo::Halo(Partition partition, std::vector<GlobalId> ghosts)
    : partition_(std::move(partition)), buffers_(std::make_shared<Buffers>()) {
  Mail<GlobalId> wanted;
  Mail<int> places;
  for (std::size_t k = 0; k < ghosts.size(); ++k) {
    const int owner = partition_.ownerOf(ghosts[k]);
    wanted[owner].push_back(ghosts[k]);
    places[owner].push_back(numOwned() + static_cast<int>(k));
  }
  Plan plan{std::move(ghosts), {}, {}};
  std::vector<int> received;
  for (const auto& [rank, points] : places) {
    plan.senders.push_back({rank, static_cast<int>(received.size()), static_cast<int>(points.size())});
    received.insert(received.end(), points.begin(), points.end());
  }
  std::vector<int> sent;
  for (const auto& [rank, ids] : comm().deliver(wanted)) {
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
  moved.sent_ = tabulate<int>(
      "Loxos::Halo::relocateSent", length(sent), KOKKOS_LAMBDA(int k) { return positionOf(sent(k)); });
  moved.received_ = tabulate<int>(
      "Loxos::Halo::relocateReceived", length(received),
      KOKKOS_LAMBDA(int k) { return received(k) + shift; });
  return moved;
}

void Halo::exchange(VectorBlock& block) const {
  if (block.capacity() < size()) {
    block = resized(block, numOwned(), size());
  }
  exchange(block.data.data(), block.stride());
}

void Halo::reserve(std::size_t bytesPerPoint) const {
  Buffers& buffers = *buffers_;
  if (bytesPerPoint > buffers.bytesPerPoint) {
    buffers.bytesPerPoint = bytesPerPoint;
    buffers.outgoing = uninitialized<char>("Loxos::Halo::outgoing", sent_.size() * bytesPerPoint);
    buffers.incoming = uninitialized<char>("Loxos::Halo::incoming", received_.size() * bytesPerPoint);
    buffers.hostOutgoing = Kokkos::create_mirror_view(buffers.outgoing);
    buffers.hostIncoming = Kokkos::create_mirror_view(buffers.incoming);
  }
}

void Halo::post(std::size_t bytesPerPoint) const {
  Buffers& buffers = *buffers_;
  if (buffers.hostOutgoing.data() != buffers.outgoing.data()) {
    copyBytes(buffers.hostOutgoing.data(), buffers.outgoing.data(), buffers.outgoing.size(),
              Transport::ToHost);
  }
  for (const Neighbour& from : senders()) {
    buffers.requests.push_back(comm().startReceive(buffers.hostIncoming.data() + from.first * bytesPerPoint,
                                                   from.count * bytesPerPoint, from.rank));
  }
  for (const Neighbour& to : receivers()) {
    buffers.requests.push_back(comm().startSend(buffers.hostOutgoing.data() + to.first * bytesPerPoint,
                                                to.count * bytesPerPoint, to.rank));
  }
}

void Halo::wait() const {
  Buffers& buffers = *buffers_;
  if (buffers.requests.empty()) {
    return;
  }
  MPI_Waitall(static_cast<int>(buffers.requests.size()), buffers.requests.data(), MPI_STATUSES_IGNORE);
  buffers.requests.clear();
  if (buffers.hostIncoming.data() != buffers.incoming.data()) {
    copyBytes(buffers.incoming.data(), buffers.hostIncoming.data(), buffers.incoming.size(),
              Transport::ToDevice);
  }
}

Migration::Migration(const Partition& from, const Partition& to)
    : isNeeded_(!(from == to)), size_(std::max(from.numOwned(), to.numOwned())) {
  if (isNeeded_) {
    std::vector<GlobalId> arriving;
    for (int k = from.numOwned(); k < to.numOwned(); ++k) {
      arriving.push_back(to.first() + k);
    }
    halo_ = Halo(from, std::move(arriving));
  }
}

void Migration::reserve(std::size_t bytesPerPoint) const {
  if (isNeeded_) {
    halo_.reserve(bytesPerPoint);
  }
}

}  // namespace Loxos::Details
