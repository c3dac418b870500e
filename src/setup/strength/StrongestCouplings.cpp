#include "setup/strength/StrongestCouplings.hpp"

#include <cfloat>

#include "setup/strength/Settings.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {

namespace {

struct Pull {
  int point;
  float size;
};

/// The `rank`-th largest of the sizes and zero, for a rank of at most MostKept.
template <int MostKept>
inline float sizeOfRank(const Pull* pulls, int count, int rank) {
  using Leaders = Pack<float, MostKept, 32>;
  Leaders leaders;
  for (int k = 0; k < count; ++k) {
    const Leaders above = Leaders::of([&](int l) { return leaders[l > 0 ? l - 1 : 0]; });
    const Leaders unbounded = Leaders::of([](int l) { return l > 0 ? 0.0F : FLT_MAX; });
    leaders = larger(leaders, smaller(Leaders::all(pulls[k].size), larger(above, unbounded)));
  }
  return leaders[rank - 1];
}

template <int MostKept>
SparseRows strongestCouplingsAs(const SparseRows& A, const Array<float>& nearNull,
                                const Array<bool>& excluded, const StrengthSettings& settings) {
  const int kept = settings.couplings;
  const int mostTies = StrengthTuning::tiesPerCoupling * kept;
  const float negligible = kept > 0 ? StrengthTuning::negligibleShare : 0.0F;
  const Chunks chunks(A.numRows());
  const ChunkScratch<Pull> scratch(chunks, longestRow(A) + 1);
  const float* v = nearNull.data();
  const bool* isExcluded = excluded.data();
  return buildRows("Loxos::Search::strongestCouplings", chunks, Content::Pattern, A.numEntries(),
                   [=](int chunk, int i, RowWriter& out) {
                     if (isExcluded[i]) {
                       return;
                     }
                     const RowView row = A.row(i);
                     Pull* pulls = scratch.of(chunk);
                     const float sign = v[i] < 0 ? 1.0F : -1.0F;
                     const float leastShare = settings.nearTie * negligible;
                     float largest = 0;
                     std::size_t numPulls = 0;
                     for (int k = 0; k < row.size; ++k) {
                       const int j = row.columns[k];
                       if (j != i && !isExcluded[j]) {
                         const float pull = sign * static_cast<float>(row.values[k]) * v[j];
                         const float size = larger(pull, -settings.positiveShare * pull);
                         largest = larger(largest, size);
                         pulls[numPulls] = {j, size};
                         numPulls += static_cast<std::size_t>(size >= leastShare * largest);
                       }
                     }
                     const int count = static_cast<int>(numPulls);
                     if (kept == 0 || count <= kept) {
                       for (int k = 0; k < count; ++k) {
                         out.addIf(pulls[k].size >= leastShare * largest, pulls[k].point);
                       }
                       return;
                     }
                     const float cut = larger(sizeOfRank<MostKept>(pulls, count, kept), negligible * largest);
                     for (int k = 0, spare = mostTies; k < count; ++k) {
                       const int above = static_cast<int>(pulls[k].size > cut);
                       const int tied = static_cast<int>(pulls[k].size >= settings.nearTie * cut) &
                                        static_cast<int>(spare > 0) & ~above;
                       spare -= tied;
                       out.addIf((above | tied) != 0, pulls[k].point);
                     }
                   });
}

}  // namespace

SparseRows strongestCouplings(const SparseRows& A, const Array<float>& nearNull, const Array<bool>& excluded,
                              const StrengthSettings& settings) {
  constexpr int usual = 8;
  return (settings.couplings <= usual
              ? strongestCouplingsAs<usual>
              : strongestCouplingsAs<mostKeptCouplings>)(A, nearNull, excluded, settings);
}

}  // namespace Loxos::Details
