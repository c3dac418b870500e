#pragma once

#include <array>
#include <climits>
#include <numeric>
#include <stdexcept>

#include "base/Chunks.hpp"

// Sums and scans go chunk by chunk. Kokkos's own allocate in version 4, and share one buffer among all host
// threads in version 3, so that two solvers could not run side by side.
namespace Loxos::Details {

/// Folds term(rows) of each chunk, in their order.
template <class T, class Term, class Fold>
T foldChunks(const char* label, int count, const Term& term, const Fold& fold) {
  const Chunks chunks(count);
  std::array<T, Chunks::most> terms{};
  forEach(label, chunks.count(), [&](int chunk) { terms[chunk] = term(chunks.rowsOf(chunk)); });
  return std::accumulate(terms.begin(), terms.begin() + chunks.count(), T{}, fold);
}

template <class T, class Term>
T sumOverChunks(const char* label, int count, const Term& term) {
  return foldChunks<T>(label, count, term, std::plus<>());
}

/// The sum of term(i).
template <class T, class Term>
T sumOver(const char* label, int count, const Term& term) {
  return sumOverChunks<T>(label, count, [&](RowRange rows) {
    T sum{};
    for (int i = rows.begin; i < rows.end; ++i) {
      sum += term(i);
    }
    return sum;
  });
}

/// The largest of zero and term(i).
template <class T, class Term>
T maxOver(const char* label, int count, const Term& term) {
  const auto largestIn = [&](RowRange rows) {
    T largest{};
    for (int i = rows.begin; i < rows.end; ++i) {
      largest = max<T>(largest, term(i));
    }
    return largest;
  };
  return foldChunks<T>(label, count, largestIn, max<T>);
}

/// The first i that passes the test, or -1.
template <class Test>
int findFirst(const char* label, int count, const Test& test) {
  const int fromEnd = maxOver<int>(label, count, [=](int i) { return test(i) ? count - i : 0; });
  return fromEnd == 0 ? -1 : count - fromEnd;
}

/// count + 1 offsets, such that item i has size(i) places. Throws std::length_error if they do not fit an
/// int.
template <class Size>
Array<int> offsetsOf(const char* label, int count, const Size& size) {
  auto offsets = uninitialized<int>(label, count + std::size_t{1});
  int* ends = offsets.data() + 1;
  const Chunks chunks(count);
  std::array<long long, Chunks::most + 1> starts{};
  forEach(label, chunks.count(), [&](int chunk) {
    long long sum = 0;
    for (int i = chunks.begin(chunk), end = chunks.end(chunk); i < end; ++i) {
      ends[i] = static_cast<int>(sum += size(i));
    }
    starts[chunk + 1] = sum;
  });
  std::partial_sum(starts.begin(), starts.begin() + chunks.count() + 1, starts.begin());
  if (starts[chunks.count()] > INT_MAX) {
    throw std::length_error("Loxos: a level has over 2^31 entries on one rank. Use more ranks.");
  }
  forEach(label, chunks.count(), [&](int chunk) {
    for (int i = chunks.begin(chunk), end = chunks.end(chunk); chunk > 0 && i < end; ++i) {
      ends[i] += static_cast<int>(starts[chunk]);
    }
  });
  offsets(0) = 0;
  return offsets;
}

/// The i that pass the test, ascending.
template <class Test>
Array<int> select(const char* label, int count, const Test& test) {
  const auto offsets = offsetsOf(label, count, test);
  auto chosen = uninitialized<int>(label, offsets(count));
  forEach(label, count, [=](int i) {
    if (offsets(i + 1) > offsets(i)) {
      chosen(offsets(i)) = i;
    }
  });
  return chosen;
}

/// The array of entry(i).
template <class T, class Entry>
Array<T> tabulate(const char* label, int count, const Entry& entry) {
  auto array = uninitialized<T>(label, count);
  forEach(label, count, [=](int i) { array(i) = entry(i); });
  return array;
}

}  // namespace Loxos::Details
