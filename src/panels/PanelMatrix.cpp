#include "panels/PanelMatrix.hpp"

#include <cfloat>
#include <cstdint>
#include <cstring>

#include "base/PointSet.hpp"
#include "base/Stage.hpp"
#include "panels/DiagonalBlock.hpp"
#include "sparse/AbsorbRounding.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

/// The nearest float, made from the bits: in vector code, GCC 12 drops a conversion there and back.
LOXOS_INLINE double roundedToSingle(double value) {
  constexpr std::uint64_t lastPlace = std::uint64_t{1} << (DBL_MANT_DIG - FLT_MANT_DIG);
  std::uint64_t bits = 0;
  std::memcpy(&bits, &value, sizeof(bits));
  bits = (bits + lastPlace / 2) & ~(lastPlace - 1);
  std::memcpy(&value, &bits, sizeof(bits));
  return value;
}

/// Between a matrix's columns and the positions in a vector.
class Positions {
 public:
  explicit Positions(const PanelOrder& order)
      : order_(order), numOwned_(length(order.positionOf)), ghostShift_(order.numPositions() - numOwned_) {}

  int of(int column) const { return column < numOwned_ ? order_.positionOf(column) : column + ghostShift_; }
  int columnAt(int position) const {
    return position < order_.numPositions() ? order_.rowAt(position) : position - ghostShift_;
  }

 private:
  const PanelOrder& order_;
  int numOwned_;
  int ghostShift_;
};

/// One row for each section of each panel, panel by panel.
SparseRows sectionsByPanel(const Matrix& A, const PanelOrder& order, bool isSymmetric) {
  const Positions positions(order);
  const Chunks& chunks = order.chunks;
  const PointSets sets(chunks, A.columns.size(), 1.0 * panelHeight * longestRow(A.rows));
  const ChunkScratch<int> scratch(chunks, startOf(numSections + 1, sets.capacity()));
  std::vector<std::vector<int>> ofChunk(chunks.count());
  const auto sizes = uninitialized<int>("Loxos::Panels::sizes", startOf(numSections, order.numPanels()));
  forEach("Loxos::Panels::pattern", chunks.count(), [&](int chunk) {
    const RowRange own = chunks.rowsOf(chunk);
    PointSet met = sets.of(chunk);
    for (int panel = order.panelsOf(chunk).begin; panel < order.panelsOf(chunk).end; ++panel) {
      order.readAheadOf(panel, A.rows, Content::Pattern);
      order.forRowsOf(panel, [&](int, int i) {
        const RowView row = A.rows.row(i);
        for (int k = 0; k < row.size; ++k) {
          met.insert(row.columns[k]);
        }
      });
      const auto sectionOf = [&](int j) {
        constexpr PanelSection notStored = numSections;
        if (!own.holds(j)) {
          const int lead = order.phaseOf(j) - order.phaseOf(order.rowAt(startOf(panel, panelHeight)));
          return lead < 0 ? earlierSection : (lead > 0 ? laterSection : simultaneousSection);
        }
        const int other = order.positionOf(j) / panelHeight;
        if (isSymmetric) {
          return other < panel ? transposedSection : notStored;
        }
        return other < panel ? earlierSection : (other > panel ? laterSection : notStored);
      };
      const auto listOf = [&](int section) { return scratch.of(chunk) + startOf(section, sets.capacity()); };
      std::array<int, numSections + 1> counts{};
      for (int k = 0; k < met.size(); ++k) {
        const int section = sectionOf(met[k]);
        listOf(section)[counts[section]++] = positions.of(met[k]);
      }
      for (int section = 0; section < numSections; ++section) {
        sizes(startOf(section, order.numPanels()) + panel) = counts[section];
        ofChunk[chunk].insert(ofChunk[chunk].end(), listOf(section), listOf(section) + counts[section]);
      }
      met.clear();
    }
  });
  const auto offsets = offsetsOf("Loxos::Panels::offsets", length(sizes), [&](int k) { return sizes(k); });
  const std::size_t spare = PanelMatrix::columnsAhead;
  const std::size_t count = offsets(sizes.size());
  const auto columns = slice(zeros<int>("Loxos::Panels::columns", count + 2 * spare), spare, spare + count);
  forEach("Loxos::Panels::columns", chunks.count(), [&](int chunk) {
    const int* next = ofChunk[chunk].data();
    for (int panel = order.panelsOf(chunk).begin; panel < order.panelsOf(chunk).end; ++panel) {
      for (int k = panel; k < length(sizes); next += sizes(k), k += order.numPanels()) {
        std::copy_n(next, sizes(k), columns.data() + offsets(k));
      }
    }
  });
  return {offsets, columns, {}};
}

class PanelFiller {
 public:
  PanelFiller(const PanelMatrix& panels, const SparseRows& A, const Array<float>& nearNull)
      : panels_(panels),
        order_(panels.order),
        positions_(order_),
        A_(A),
        nearNull_(panels.remainders.size() > 0 ? Array<float>() : nearNull),
        sets_(order_.chunks, panels.halo.size(), 1.0 * panelHeight * longestRow(A)),
        drafts_(order_.chunks, startOf(sets_.capacity() + 1, panelHeight)) {}

  void fill(int chunk) const {
    PointSet stored = sets_.of(chunk);
    double* draft = drafts_.of(chunk) + panelHeight;  // entries that are not stored go to column -1
    for (int panel = order_.panelsOf(chunk).begin; panel < order_.panelsOf(chunk).end; ++panel) {
      order_.readAheadOf(panel, A_, Content::Values);
      order_.forRowsOf(panel, [&](int, int i) { stored.insert(i); });
      const int numRows = stored.size();
      forColumnsOf(panel, [&](int k) { stored.insert(positions_.columnAt(panels_.columns(k))); });
      std::fill_n(draft, startOf(stored.size(), panelHeight), 0.0);
      order_.forRowsOf(panel, [&](int lane, int i) { draftRow(i, lane, stored, draft); });
      const double* next = draft + startOf(numRows, panelHeight);
      forColumnsOf(panel, [&](int k) { storeColumn(k, std::exchange(next, next + panelHeight)); });
      storeBlock(panel, numRows, draft);
      stored.clear();
    }
  }

 private:
  using Column = Pack<double, panelHeight>;

  RowRange columnsOf(int panel, int section) const {
    const auto first = startOf(section, order_.numPanels()) + panel;
    return {panels_.offsets(first), panels_.offsets(first + 1)};
  }

  template <class Visit>
  LOXOS_INLINE void forColumnsOf(int panel, const Visit& visit) const {
    for (int section = 0; section < numSections; ++section) {
      for (int k = columnsOf(panel, section).begin, end = columnsOf(panel, section).end; k < end; ++k) {
        visit(k);
      }
    }
  }

  LOXOS_INLINE void draftRow(int i, int lane, const PointSet& stored, double* draft) const {
    const RowView row = A_.row(i);
    for (int k = 0; k < row.size; ++k) {
      draft[startOf(stored.find(row.columns[k]), panelHeight) + lane] = row.values[k];
    }
  }

  LOXOS_INLINE void storeColumn(int k, const double* column) const {
    float* values = &panels_.values(startOf(k, panelHeight));
    LOXOS_SIMD
    for (int lane = 0; lane < panelHeight; ++lane) {
      values[lane] = static_cast<float>(roundedToSingle(column[lane]));
    }
    for (int lane = 0; lane < panelHeight && panels_.remainders.size() > 0; ++lane) {
      panels_.remainders(startOf(k, panelHeight) + lane) =
          static_cast<float>(column[lane] - roundedToSingle(column[lane]));
    }
  }

  /// What rounding takes from the product of row i with the near-null vector.
  double lostByRounding(int i) const {
    const RowView row = A_.row(i);
    const float* nearNull = nearNull_.data();
    double lost = 0;
    LOXOS_SIMD_SUM(lost)
    for (int k = 0; k < row.size; ++k) {
      lost += (row.values[k] - roundedToSingle(row.values[k])) * nearNull[row.columns[k]];
    }
    return lost;
  }

  void storeBlock(int panel, int numRows, const double* draft) const {
    double* block = &panels_.blocks(startOf(panel, panelHeight * panelHeight));
    // The block is rounded like all other entries, so that a row's loss does not depend on its columns.
    for (int k = 0; k < panelHeight * panelHeight; ++k) {
      const double entry = k / panelHeight < numRows ? draft[k] : (k % (panelHeight + 1) == 0 ? 1.0 : 0.0);
      block[k] = panels_.remainders.size() > 0 ? entry : roundedToSingle(entry);
    }
    order_.forRowsOf(panel, [&](int lane, int i) {
      double& diagonal = block[startOf(lane, panelHeight + 1)];
      diagonal = nearNull_.size() > 0 ? absorbRounding(diagonal, lostByRounding(i), nearNull_(i)) : diagonal;
    });
    Column simultaneous;
    for (int k = columnsOf(panel, simultaneousSection).begin; k < columnsOf(panel, simultaneousSection).end;
         ++k) {
      const Column column = Column::load(&panels_.values(startOf(k, panelHeight)));
      simultaneous += max(column, -1.0 * column);
    }
    double* excess = &panels_.excess(startOf(panel, panelHeight));
    // With those couplings on the diagonal, a symmetric sweep overshoots no error on any partition.
    simultaneous.store(excess);
    invertDiagonalBlock(block, excess, &panels_.inverses(startOf(panel, panelHeight * panelHeight)));
  }

  const PanelMatrix& panels_;
  const PanelOrder& order_;
  Positions positions_;
  const SparseRows& A_;
  Array<float> nearNull_;
  PointSets sets_;
  ChunkScratch<double> drafts_;
};

}  // namespace

double PanelMatrix::bytes() const {
  return static_cast<double>(columns.size() * sizeof(int) +
                             (values.size() + remainders.size()) * sizeof(float) +
                             (inverses.size() + excess.size()) * sizeof(double));
}

PanelMatrix layOutPanels(const Matrix& A, bool isSymmetric) {
  const Stage stage("panels");
  PanelMatrix panels;
  const PanelOrder& order = panels.order = orderInPanels(A);
  panels.halo = A.columns.relocated(order.positionOf, order.numPositions());
  for (int phase = 0; phase < order.numPhases && order.numPhases > 1; ++phase) {
    panels.phaseHalos.push_back(
        A.columns.restrictedTo(order.phaseOf, phase).relocated(order.positionOf, order.numPositions()));
  }
  panels.isSymmetric = isSymmetric;
  const SparseRows sections = sectionsByPanel(A, order, isSymmetric);
  panels.offsets = sections.offsets;
  panels.columns = sections.columns;
  panels.values = uninitialized<float>("Loxos::Panels::values", panels.columns.size() * panelHeight);
  panels.blocks = uninitialized<double>("Loxos::Panels::blocks", startOf(order.numPositions(), panelHeight));
  panels.inverses = uninitialized<double>("Loxos::Panels::inverses", panels.blocks.size());
  panels.excess = uninitialized<double>("Loxos::Panels::excess", order.numPositions());
  return panels;
}

void fillPanels(PanelMatrix& panels, const SparseRows& A, const Array<float>& nearNull, Precision precision) {
  const Stage stage("panels");
  const std::size_t numRemainders = precision == Precision::Double ? panels.values.size() : 0;
  if (panels.remainders.size() != numRemainders) {
    panels.remainders = uninitialized<float>("Loxos::Panels::remainders", numRemainders);
  }
  const PanelFiller filler(panels, A, nearNull);
  forEach("Loxos::Panels::fill", panels.order.chunks.count(), [&](int chunk) { filler.fill(chunk); });
}

}  // namespace Loxos::Details
