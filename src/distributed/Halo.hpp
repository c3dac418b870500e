#pragma once

#include <cstring>

#include "base/Loops.hpp"
#include "base/VectorBlock.hpp"
#include "distributed/Partition.hpp"

namespace Loxos::Details {

/// A rank's ghost points and the plan that fills them. Local indices count the owned points, then
/// the ghosts in the order given. Copies share their buffers.
class Halo {
 public:
  struct Neighbour {
    int rank;
    int first;  ///< in the list of points sent or received
    int count;
  };

  Halo() = default;
  /// Collective, unless all ranks know that none has a ghost, and say so with `isLocal`.
  Halo(Partition partition, std::vector<GlobalId> ghosts, bool isLocal = false);

  /// Not collective, since this rank knows what the others ask of it.
  Halo(Partition partition, std::vector<GlobalId> ghosts, const MessagesByRank<GlobalId>& requests);

  bool isLocal() const { return plan_->isLocal; }

  const Partition& partition() const { return partition_; }
  Communicator& comm() const { return partition_.comm(); }
  int numOwned() const { return partition_.numOwned(); }
  int numGhosts() const { return static_cast<int>(ghosts().size()); }
  int size() const { return numOwned() + numGhosts(); }
  const std::vector<GlobalId>& ghosts() const { return plan_->ghosts; }
  GlobalId globalId(int local) const {
    return local < numOwned() ? partition_.first() + local : ghosts()[local - numOwned()];
  }

  const std::vector<Neighbour>& receivers() const { return plan_->receivers; }
  const std::vector<Neighbour>& senders() const { return plan_->senders; }
  const Array<int>& sentPoints() const { return sent_; }
  const Array<int>& receivedPoints() const { return received_; }

  /// The same exchange for vectors that keep owned point i at positionOf(i) and ghosts from firstGhost on.
  Halo relocated(const Array<int>& positionOf, int firstGhost) const;

  /// The exchange of only those points whose entry of `kinds` is `kind`. Ghosts must have their owners'
  /// kinds.
  Halo restrictedTo(const Array<int>& kinds, int kind) const;

  /// Fills the ghosts of a vector with `width` values a point. Only neighbours wait for each other.
  template <class T>
  void exchange(T* data, int width) const {
    begin(data, width);
    finish(data, width);
  }
  template <class T>
  void exchange(const Array<T>& values) const {
    exchange(values.data(), 1);
  }
  /// Grows the block if it has no room for the ghosts.
  void makeRoomIn(VectorBlock& block) const;
  void exchange(VectorBlock& block) const {
    makeRoomIn(block);
    exchange(block.data.data(), block.stride());
  }

  /// A copy of the owned values, followed by the ghosts'.
  template <class T>
  Array<T> withGhosts(const Array<T>& owned) const {
    auto all = resized(owned, numOwned(), size());
    exchange(all);
    return all;
  }

  template <class T>
  void begin(const T* data, int width) const {
    pack(data, width, sent_, buffers_->owned);
    post(width * sizeof(T), buffers_->owned, receivers(), buffers_->ghosts, senders());
  }

  template <class T>
  void finish(T* data, int width) const {
    wait();
    const T* buffer = reinterpret_cast<const T*>(buffers_->ghosts.data());
    const int* points = received_.data();
    forEach("Loxos::Halo::unpack", length(received_),
            [=](int k) { copyPoint(buffer + startOf(k, width), width, data + startOf(points[k], width)); });
  }

  /// The transpose of exchange(): adds the ghosts to the points that they stand for.
  void addToOwners(double* data, int width) const;

  /// After this, exchanges of up to so many bytes a point allocate nothing.
  void reserve(std::size_t bytesPerPoint) const;

 private:
  struct Plan {
    std::vector<GlobalId> ghosts;
    std::vector<Neighbour> receivers;
    std::vector<Neighbour> senders;
    bool isLocal;
  };
  using Buffer = Array<char>;
  struct Buffers {
    std::size_t bytesPerPoint = 0;
    Buffer owned;
    Buffer ghosts;
    std::vector<Network::Request> requests;
  };

  /// Blocks of vectors fill whole cache lines, and a copy of known size moves one at once.
  template <class T>
  static LOXOS_INLINE void copyPoint(const T* from, int width, T* to) {
    constexpr int inLine = 64 / sizeof(T);
    int c = 0;
    for (; c + inLine <= width; c += inLine) {
      std::memcpy(to + c, from + c, inLine * sizeof(T));
    }
    for (; c < width; ++c) {
      to[c] = from[c];
    }
  }

  template <class T>
  void pack(const T* data, int width, const Array<int>& listed, const Buffer& to) const {
    reserve(width * sizeof(T));
    T* buffer = reinterpret_cast<T*>(to.data());
    const int* points = listed.data();
    forEach("Loxos::Halo::pack", length(listed),
            [=](int k) { copyPoint(data + startOf(points[k], width), width, buffer + startOf(k, width)); });
  }

  void post(std::size_t bytesPerPoint, const Buffer& outgoing, const std::vector<Neighbour>& to,
            const Buffer& incoming, const std::vector<Neighbour>& from) const;
  void wait() const;
  void makePlan(std::vector<GlobalId> ghosts, const MessagesByRank<GlobalId>* requests, bool isLocal);

  Partition partition_;
  std::shared_ptr<const Plan> plan_;
  std::shared_ptr<Buffers> buffers_;
  Array<int> sent_;
  Array<int> received_;
};

}  // namespace Loxos::Details
