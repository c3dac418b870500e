#include "panels/Grouping.hpp"

#include <algorithm>
#include <array>
#include <bitset>
#include <cstdint>

namespace Loxos::Details {
namespace {

constexpr int wordBits = 64;
constexpr int signatureWords = 8;

/// A row's columns, hashed to bits. Comparing two of these is far cheaper than comparing the rows.
using Signature = std::array<std::uint64_t, signatureWords>;

/// The number of a row's strongest neighbours among which the rest of its group is chosen.
constexpr int mostCandidates = 12;

struct Candidate {
  int row;
  float coupling;
};

/// Long rows would set all bits, so they hash into a wider range, of which the signature is a sample.
Array<Signature> signaturesOf(const SparseRows& A) {
  constexpr int bitsPerEntry = 6;
  const std::uint64_t range =
      max(signatureWords * wordBits, bitsPerEntry * (A.numEntries() / max(A.numRows(), 1)));
  return tabulate<Signature>("Loxos::Panels::signatures", A.numRows(), [&](int i) {
    constexpr std::uint32_t goldenRatio = 0x9e3779b9U;
    const RowView row = A.row(i);
    std::array<std::uint64_t, signatureWords + 1> words{};  // the last takes the bits beyond the sample
    for (int k = 0; k < row.size; ++k) {
      const std::uint32_t hash = static_cast<std::uint32_t>(row.columns[k]) * goldenRatio;
      const std::uint64_t bit = hash * range >> 32U;
      words[min<std::uint64_t>(bit / wordBits, signatureWords)] |= std::uint64_t{1} << (bit % wordBits);
    }
    Signature signature;
    std::copy_n(words.begin(), signatureWords, signature.begin());
    return signature;
  });
}

class ChunkGrouper {
 public:
  ChunkGrouper(const SparseRows& A, const Signature* signatures, bool* isGrouped, RowRange rows,
               Candidate* scratch)
      : A_(A), signatures_(signatures), isGrouped_(isGrouped), rows_(rows), candidates_(scratch) {}

  void writeGroups(int* list) {
    for (int first = 0, count = rows_.end - rows_.begin; first < count; first += panelHeight) {
      writeGroup(list + first, min(panelHeight, count - first));
    }
  }

 private:
  void writeGroup(int* group, int size) {
    Signature columns{};
    numCandidates_ = 0;
    for (int k = 0, searched = 0; k < size; ++k) {
      while (numCandidates_ == 0 && searched < k) {
        listNeighboursOf(group[searched++]);
      }
      group[k] = numCandidates_ > 0 ? takeMostSimilarTo(columns) : firstUngrouped();
      isGrouped_[group[k]] = true;
      std::transform(columns.begin(), columns.end(), signatures_[group[k]].begin(), columns.begin(),
                     std::bit_or<>());
    }
  }

  int firstUngrouped() {
    while (isGrouped_[next_]) {
      ++next_;
    }
    return next_;
  }

  void listNeighboursOf(int i) {
    const RowView row = A_.row(i);
    int count = 0;
    for (int k = 0; k < row.size; ++k) {
      const int j = rows_.holds(row.columns[k]) ? row.columns[k] : i;
      candidates_[count] = {j, static_cast<float>(std::fabs(row.values[k]))};
      count += static_cast<int>(!isGrouped_[j]);
    }
    numCandidates_ = min(count, mostCandidates);
    std::nth_element(candidates_, candidates_ + numCandidates_, candidates_ + count,
                     [](const Candidate& a, const Candidate& b) { return a.coupling > b.coupling; });
  }

  /// The candidate with the least share of new columns, and of those with none the longest.
  int takeMostSimilarTo(const Signature& columns) {
    int best = 0;
    float least = INFINITY;
    for (int k = 0; k < numCandidates_; ++k) {
      const Signature& own = signatures_[candidates_[k].row];
      std::size_t numNew = 1;
      std::size_t numAll = 1;
      for (int word = 0; word < signatureWords; ++word) {
        numNew += std::bitset<wordBits>(own[word] & ~columns[word]).count();
        numAll += std::bitset<wordBits>(own[word]).count();
      }
      const float share = static_cast<float>(numNew) / static_cast<float>(numAll);
      best = share < least ? k : best;
      least = min(least, share);
    }
    return std::exchange(candidates_[best], candidates_[--numCandidates_]).row;
  }

  const SparseRows& A_;
  const Signature* signatures_;
  bool* isGrouped_;
  RowRange rows_;
  Candidate* candidates_;
  int numCandidates_ = 0;
  int next_ = rows_.begin;  ///< all rows before it have a group
};

}  // namespace

Array<int> firstGroups(const Chunks& chunks) {
  return offsetsOf("Loxos::Panels::firstGroups", chunks.count(), [&](int chunk) {
    return roundUp(chunks.end(chunk) - chunks.begin(chunk), panelHeight) / panelHeight;
  });
}

Array<int> groupSimilarRows(const SparseRows& A, const Chunks& chunks) {
  const auto first = firstGroups(chunks);
  const auto signatures = signaturesOf(A);
  const auto isGrouped = zeros<bool>("Loxos::Panels::isGrouped", A.numRows());
  const ChunkScratch<Candidate> scratch(chunks, longestRow(A));
  auto list = filled("Loxos::Panels::groups", startOf(first(chunks.count()), panelHeight), -1);
  forEach("Loxos::Panels::group", chunks.count(), [&](int chunk) {
    ChunkGrouper(A, signatures.data(), isGrouped.data(), chunks.rowsOf(chunk), scratch.of(chunk))
        .writeGroups(list.data() + startOf(first(chunk), panelHeight));
  });
  return list;
}

}  // namespace Loxos::Details
