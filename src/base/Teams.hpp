#pragma once

#include "base/Device.hpp"

// Portable kernels in which several threads of a GPU, the lanes, share one item, such as a row. On a CPU one
// thread takes the lanes in turn.
namespace Loxos::Details {

/// Some consecutive items, and the threads that work on them together.
struct Team {
  using Member = Kokkos::TeamPolicy<DeviceSpace>::member_type;

  /// The lanes of all its items. With a warp for each there are eight items, and with fewer lanes a multiple.
  static constexpr int numThreads = 8 * warpWidth;

  /// Calls visit(item) on all lanes of each item.
  template <class Visit>
  KOKKOS_INLINE_FUNCTION void forItems(const Visit& visit) const {
    Kokkos::parallel_for(Kokkos::TeamThreadRange(member, firstItem, endOfItems), visit);
  }

  /// Within forItems(): the lanes share the calls of add(k, sum), and each gets the whole sum.
  template <class Sum, class Add>
  KOKKOS_INLINE_FUNCTION Sum sumOver(int count, const Add& add) const {
    Sum sum{};
    Kokkos::parallel_reduce(Kokkos::ThreadVectorRange(member, count), add, sum);
    return sum;
  }

  /// The same for the largest of zero and term(k).
  template <class Term>
  KOKKOS_INLINE_FUNCTION double maxOver(int count, const Term& term) const {
    double largest = 0;
    Kokkos::parallel_reduce(
        Kokkos::ThreadVectorRange(member, count), [&](int k, double& found) { found = max(found, term(k)); },
        Kokkos::Max<double>(largest));
    return max(largest, 0.0);
  }

  /// Within forItems(): only one lane of the item does this work.
  template <class Work>
  KOKKOS_INLINE_FUNCTION void once(const Work& work) const {
    Kokkos::single(Kokkos::PerThread(member), work);
  }

  /// After this, each item sees what the team's other items have written.
  KOKKOS_INLINE_FUNCTION void wait() const { member.team_barrier(); }

  const Member& member;
  int firstItem;
  int endOfItems;
};

template <class Body>
struct ByTeam {
  Body body;
  int count;
  int itemsOfTeam;

  KOKKOS_INLINE_FUNCTION void operator()(const Team::Member& member) const {
    const int first = member.league_rank() * itemsOfTeam;
    body(Team{member, first, min(first + itemsOfTeam, count)});
  }
};

/// Like forEachOnDevice(), but calls body(team) until the teams have covered `count` items. The lanes of an
/// item are a power of two, and at most a warp.
template <class Body>
void forTeamsOnDevice(const char* label, int count, int lanes, const Body& body) {
  const int items = Team::numThreads / lanes;
  if (count > 0) {
    const Kokkos::TeamPolicy<DeviceSpace> teams(defaultInstance<DeviceSpace>(), roundUp(count, items) / items,
                                                deviceIsHost ? 1 : items, deviceIsHost ? 1 : lanes);
    Kokkos::parallel_for(labelForTools(label), teams, ByTeam<Body>{body, count, items});
  }
}

}  // namespace Loxos::Details
