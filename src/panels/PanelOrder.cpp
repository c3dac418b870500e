#include "panels/PanelOrder.hpp"

#include <algorithm>
#include <array>

#include "base/Random.hpp"

namespace Loxos::Details {
namespace {

/// Each phase costs a sweep one exchange. With fewer, too many couplings across interfaces join rows that are
/// relaxed at the same time.
constexpr int phasesWithInterfaces = 4;
/// Rounds in which half of the panels at interfaces may change their phase.
constexpr int phaseRounds = 12;

/// Gives each group of rows a phase. They start in their own order, which suffices for thick slabs.
class PhaseChoice {
 public:
  PhaseChoice(const Matrix& A, const PanelOrder& groups)
      : A_(A),
        groups_(groups),
        ofGroup_(uninitialized<int>("Loxos::Panels::phases", groups.numPanels())),
        mayConflict_(filled("Loxos::Panels::mayConflict", groups.numPanels(), true)),
        ofPoint_(uninitialized<int>("Loxos::Panels::phaseOf", A.columns.size())) {
    forGroups([&](int chunk, int group) {
      const RowRange own = groups_.panelsOf(chunk);
      ofGroup_(group) =
          static_cast<int>(startOf(group - own.begin, phasesWithInterfaces) / (own.end - own.begin));
    });
    publish();
    for (int round = 0; round < phaseRounds; ++round) {
      forGroups([&](int chunk, int group) {
        // If two coupled groups both moved, they could meet again.
        const GlobalId id = A_.rowPartition.first() + groups_.rowAt(startOf(group, panelHeight));
        if (mayConflict_(group) && (PointRandom(round / 2, id)(0) < 0) == (round % 2 == 0)) {
          moveToLeastConflict(chunk, group);
        }
      });
      publish();
    }
  }

  const Array<int>& ofGroup() const { return ofGroup_; }
  const Array<int>& ofPoint() const { return ofPoint_; }

 private:
  template <class Visit>
  void forGroups(const Visit& visit) const {
    forEach("Loxos::Panels::choosePhases", groups_.chunks.count(), [&](int chunk) {
      for (int group = groups_.panelsOf(chunk).begin; group < groups_.panelsOf(chunk).end; ++group) {
        visit(chunk, group);
      }
    });
  }

  void publish() const {
    forGroups([&](int, int group) {
      groups_.forRowsOf(group, [&](int, int i) { ofPoint_(i) = ofGroup_(group); });
    });
    A_.columns.exchange(ofPoint_);
  }

  void moveToLeastConflict(int chunk, int group) const {
    const RowRange own = groups_.chunks.rowsOf(chunk);
    std::array<double, phasesWithInterfaces> couplings{};
    groups_.forRowsOf(group, [&](int, int i) {
      const RowView row = A_.rows.row(i);
      for (int k = 0; k < row.size; ++k) {
        if (!own.holds(row.columns[k])) {
          couplings[ofPoint_(row.columns[k])] += std::fabs(row.values[k]);
        }
      }
    });
    const auto* least = std::min_element(couplings.begin(), couplings.end());
    mayConflict_(group) = *std::max_element(couplings.begin(), couplings.end()) > 0;
    if (*least < couplings[ofGroup_(group)]) {
      ofGroup_(group) = static_cast<int>(least - couplings.begin());
    }
  }

  const Matrix& A_;
  const PanelOrder& groups_;
  Array<int> ofGroup_;
  Array<bool> mayConflict_;
  Array<int> ofPoint_;
};

PanelOrder sortedIntoPhases(const Matrix& A, const PanelOrder& groups) {
  const PhaseChoice phases(A, groups);
  const int* ofGroup = phases.ofGroup().data();
  PanelOrder order = groups;
  order.numPhases = phasesWithInterfaces;
  order.phaseOf = phases.ofPoint();
  order.phasePanels =
      offsetsOf("Loxos::Panels::phasePanels", order.chunks.count() * order.numPhases, [&](int k) {
        const RowRange own = groups.panelsOf(k / order.numPhases);
        return std::count(ofGroup + own.begin, ofGroup + own.end, k % order.numPhases);
      });
  order.rowAt = uninitialized<int>("Loxos::Panels::rowAt", groups.rowAt.size());
  forEach("Loxos::Panels::sortIntoPhases", order.chunks.count(), [&](int chunk) {
    std::array<int, phasesWithInterfaces> next{};
    std::copy_n(&order.phasePanels(chunk * order.numPhases), order.numPhases, next.begin());
    for (int group = groups.panelsOf(chunk).begin; group < groups.panelsOf(chunk).end; ++group) {
      std::copy_n(&groups.rowAt(startOf(group, panelHeight)), panelHeight,
                  &order.rowAt(startOf(next[ofGroup[group]]++, panelHeight)));
    }
  });
  return order;
}

}  // namespace

PanelOrder orderInPanels(const Matrix& A) {
  PanelOrder order;
  order.chunks = Chunks(A.numRows());
  order.phasePanels = firstGroups(order.chunks);
  order.rowAt = groupSimilarRows(A.rows, order.chunks);
  if (order.chunks.count() > 1 || A.rowPartition.numActiveRanks() > 1) {
    order = sortedIntoPhases(A, order);
  }
  order.positionOf = uninitialized<int>("Loxos::Panels::positionOf", A.numRows());
  forEach("Loxos::Panels::invert", order.numPanels(), [&](int panel) {
    order.forRowsOf(panel, [&](int lane, int i) { order.positionOf(i) = panel * panelHeight + lane; });
  });
  return order;
}

}  // namespace Loxos::Details
