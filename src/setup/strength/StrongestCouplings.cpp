#include "setup/strength/StrongestCouplings.hpp"

#include "setup/strength/Settings.hpp"
#include "setup/vectors/Batch.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

using Sizes = Pack<float, batchSize, 32>;

/// The size of a coupling that is not to be followed.
constexpr float absent = -1;

/// One coupling for each row of a batch.
struct BatchCouplings {
  int points[batchSize];
  float sizes[batchSize];
};

class CouplingFilter {
 public:
  CouplingFilter(SparseRows A, const Array<float>& nearNull, const Array<bool>& excluded,
                 const StrengthSettings& settings)
      : A_(std::move(A)), v_(nearNull.data()), isExcluded_(excluded.data()), settings_(settings) {}

  /// Of at most a batch of rows. `batch` is scratch for the longest.
  void write(RowRange rows, BatchCouplings* batch, RowWriter& out) const {
    const int longest = gather(rows, batch);
    measure(rows.begin, longest, batch);
    if (settings_.couplings > 0) {
      dropWeak(longest, batch);
    }
    for (int i = rows.begin, lane = 0; i < rows.end; ++i, ++lane) {
      for (int k = 0, size = sizeOf(i); k < size; ++k) {
        out.addIf(batch[k].sizes[lane] > absent, batch[k].points[lane]);
      }
      out.endRow();
    }
  }

 private:
  int sizeOf(int i) const { return isExcluded_[i] ? 0 : A_.rowSize(i); }

  /// Padding and excluded points stand as the row's own. Returns the size of the longest row.
  int gather(RowRange rows, BatchCouplings* batch) const {
    int longest = 0;
    for (int i = rows.begin; i < rows.end; ++i) {
      longest = max(longest, sizeOf(i));
    }
    const float* v = v_;
    const bool* isExcluded = isExcluded_;
    for (int i = rows.begin, lane = 0; lane < batchSize; ++i, ++lane) {
      const int size = i < rows.end ? sizeOf(i) : 0;
      const RowView row = A_.row(min(i, rows.end - 1));
      const float sign = size > 0 && v[i] < 0 ? 1.0F : -1.0F;
      for (int k = 0; k < size; ++k) {
        const int j = row.columns[k];
        batch[k].points[lane] = isExcluded[j] ? i : j;
        batch[k].sizes[lane] = sign * static_cast<float>(row.values[k]) * v[j];
      }
      for (int k = size; k < longest; ++k) {
        batch[k].points[lane] = i;
        batch[k].sizes[lane] = 0;
      }
    }
    return longest;
  }

  void measure(int firstRow, int longest, BatchCouplings* batch) const {
    const float positiveShare = settings_.positiveShare;
    for (BatchCouplings* slot = batch; slot < batch + longest; ++slot) {
      LOXOS_SIMD
      for (int lane = 0; lane < batchSize; ++lane) {
        const float size = max(slot->sizes[lane], -positiveShare * slot->sizes[lane]);
        slot->sizes[lane] = slot->points[lane] == firstRow + lane ? absent : size;
      }
    }
  }

  /// The size of the last coupling that is kept for its rank, unless that is negligible.
  Sizes thresholdOf(int longest, const BatchCouplings* batch) const {
    const int kept = settings_.couplings;
    float leaders[mostKeptCouplings][batchSize];
    for (int rank = 0; rank < kept; ++rank) {
      Sizes().store(leaders[rank]);
    }
    for (int k = 0; k < longest; ++k) {
      Sizes size = Sizes::load(batch[k].sizes);
      for (int rank = 0; rank < kept; ++rank) {
        const Sizes held = Sizes::load(leaders[rank]);
        max(held, size).store(leaders[rank]);
        size = min(held, size);
      }
    }
    return max(Sizes::load(leaders[kept - 1]), StrengthTuning::negligibleShare * Sizes::load(leaders[0]));
  }

  void dropWeak(int longest, BatchCouplings* batch) const {
    const Sizes threshold = thresholdOf(longest, batch);
    const Sizes leastTie = StrengthTuning::nearTie * threshold;
    const Sizes none = Sizes::all(absent);
    Sizes spareTies = Sizes::all(static_cast<float>(StrengthTuning::tiesPerCoupling * settings_.couplings));
    for (int k = 0; k < longest; ++k) {
      const Sizes size = Sizes::load(batch[k].sizes);
      const Sizes tie = whereGreater(spareTies, Sizes(), whereGreater(leastTie, size, none, size), none);
      whereGreater(size, threshold, size, tie).store(batch[k].sizes);
      spareTies =
          spareTies - whereGreater(size, threshold, Sizes(), whereGreater(tie, none, Sizes::all(1), Sizes()));
    }
  }

  SparseRows A_;
  const float* v_;
  const bool* isExcluded_;
  StrengthSettings settings_;
};

}  // namespace

SparseRows strongestCouplings(const SparseRows& A, const Array<float>& nearNull, const Array<bool>& excluded,
                              const StrengthSettings& settings) {
  const Chunks chunks(A.numRows());
  const auto longest = maxOver<int>("Loxos::Search::longestRow", A.numRows(),
                                    [&](int i) { return excluded(i) ? 0 : A.rowSize(i); });
  const ChunkScratch<BatchCouplings> scratch(chunks, longest);
  const CouplingFilter filter(A, nearNull, excluded, settings);
  return buildChunks("Loxos::Search::strongestCouplings", chunks, Content::Pattern, A.numEntries(),
                     [&](int chunk, RowWriter& out) {
                       for (int i = chunks.begin(chunk), end = chunks.end(chunk); i < end; i += batchSize) {
                         filter.write({i, min(i + batchSize, end)}, scratch.of(chunk), out);
                       }
                     });
}

}  // namespace Loxos::Details
