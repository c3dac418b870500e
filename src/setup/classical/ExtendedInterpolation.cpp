#include "setup/classical/ExtendedInterpolation.hpp"

#include <algorithm>

#include "base/Stage.hpp"
#include "setup/classical/Settings.hpp"
#include "setup/coarsening/Splitting.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

struct Term {
  int point;
  double weight;
};

/// The equation of a fine point, (total + rowSum) e_i = sum_k weight_k e_k over coarse points k.
class ReducedEquation {
 public:
  ReducedEquation(Term* storage, double rowSum) : terms_(storage), rowSum_(rowSum) {}

  void add(int point, double weight) {
    total_ += weight;
    int k = 0;
    while (k < size_ && terms_[k].point != point) {
      ++k;
    }
    if (k == size_) {
      terms_[size_++] = {point, weight};
    } else {
      terms_[k].weight += weight;
    }
  }
  void addToRowSum(double share) { rowSum_ += share; }

  /// Writes the largest weights between the scaled unknowns, raised to make up for the others.
  void write(int i, int caliber, const double* scale, RowWriter& out) {
    int kept = 0;
    double sum = 0;
    for (; kept < min(size_, caliber); ++kept) {
      Term* next = std::max_element(terms_ + kept, terms_ + size_,
                                    [](const Term& a, const Term& b) { return a.weight < b.weight; });
      if (kept > 0 && next->weight < ClassicalTuning::leastWeight * terms_[0].weight) {
        break;
      }
      std::swap(terms_[kept], *next);
      sum += terms_[kept].weight;
    }
    for (int k = 0; k < kept; ++k) {
      out.add(terms_[k].point,
              terms_[k].weight * total_ * scale[terms_[k].point] / (sum * (total_ + rowSum_) * scale[i]));
    }
  }

 private:
  Term* terms_;
  int size_ = 0;
  double total_ = 0;
  double rowSum_;
};

}  // namespace

Interpolation extendedInterpolation(const ScaledMatrix& level, const StrongCouplings& couplings,
                                    const Splitting& splitting, int caliber) {
  const Stage stage("interpolation");
  const Overlap& strong = couplings.graph.overlap;
  const auto isCoarse = strong.columns.withGhosts(splitting.isCoarse);
  const auto rowSums = strong.columns.withGhosts(couplings.rowSums);
  const auto scale = strong.columns.withGhosts(level.scale);
  const Chunks chunks(level.numRows());
  const int longest = longestRow(strong.rows);
  const ChunkScratch<Term> scratch(chunks, startOf(longest, longest + 1));
  const ChunkScratch<int> places(chunks, longest + 1);

  const auto eliminate = [&](int chunk, int j, double coupling, int i, ReducedEquation& equation) {
    const RowView row = strong.rows.row(j);
    int* const toCoarse = places.of(chunk);
    int count = 0;
    double kept = 0;
    for (int k = 0; k < row.size; ++k) {  // without a branch, which would seldom be predicted
      toCoarse[count] = k;
      count += static_cast<int>(isCoarse(row.columns[k]));
      kept += row.columns[k] == i ? row.values[k] : 0.0;
    }
    equation.addToRowSum(coupling * rowSums(j));
    if (count == 0 || rowSums(j) == 1) {
      return;
    }
    std::for_each(toCoarse, toCoarse + count, [&](int k) { kept += row.values[k]; });
    const double share = coupling * (1 - rowSums(j)) / kept;
    std::for_each(toCoarse, toCoarse + count,
                  [&](int k) { equation.add(row.columns[k], share * row.values[k]); });
  };
  const auto writeRow = [&](int chunk, int i, RowWriter& out) {
    if (isCoarse(i)) {
      out.add(i, 1);
      return;
    }
    ReducedEquation equation(scratch.of(chunk), rowSums(i));
    const RowView row = strong.rows.owned.row(i);
    for (int k = 0; k < row.size; ++k) {
      if (isCoarse(row.columns[k])) {
        equation.add(row.columns[k], row.values[k]);
      } else {
        eliminate(chunk, row.columns[k], row.values[k], i, equation);
      }
    }
    equation.write(i, caliber, scale.data(), out);
  };
  const SparseRows rows = buildRows("Loxos::Classical::interpolate", chunks, Content::Values,
                                    1.0 * caliber * level.numRows(), writeRow);
  return {splitting, withCoarseColumns(rows, strong.columns, splitting)};
}

}  // namespace Loxos::Details
