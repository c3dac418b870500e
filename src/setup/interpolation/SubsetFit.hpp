#pragma once

#include "setup/interpolation/SubsetSearch.hpp"

namespace Loxos::Details {

/// The least-squares fits of a batch of rows: it keeps the nearest candidates, searches their subsets, and
/// chooses a size for each row.
template <class Lanes, int MostCaliber = largestCaliber>
class SubsetFit {
 public:
  static std::size_t scratchSize(const SampleView& samples, const InterpolationSettings& settings) {
    const int kept = candidatesKept(settings);
    // The ranking is over before the search begins.
    return BatchSamples<Lanes>::scratchSize(samples) +
           max<std::size_t>(startOf(2 * kept, Lanes::count) + BatchSamples<Lanes>::sampleSize(samples),
                            SubsetSearch<Lanes>::scratchSize(kept, settings.caliber, samples));
  }

  /// It reorders the candidates.
  LOXOS_LANE_FUNCTION SubsetFit(const SampleView& samples, const int* rows,
                                const PointLists<Lanes>& candidates, const InterpolationSettings& settings,
                                Scratch<Lanes> scratch)
      : settings_(settings),
        fit_(samples, rows, scratch),
        candidates_(nearestOf(candidates, scratch + BatchSamples<Lanes>::scratchSize(samples))),
        search_(fit_, candidates_, settings.caliber, settings.ridge * fit_.roughness(),
                scratch + BatchSamples<Lanes>::scratchSize(samples)) {}

  /// Writes the row's weights by out.add(point, weight). It writes none, and returns false, if
  /// `promotionThreshold` is positive and the functional is above that multiple of the row's squared
  /// residuals.
  LOXOS_TAKES_HOST_LAMBDAS
  template <class Writer>
  LOXOS_LANE_FUNCTION bool write(int row, double promotionThreshold, Writer& out) const {
    const int size = chooseSize(row);
    if (promotionThreshold > 0 &&
        functional(row, size) > promotionThreshold * fit_.roughness()[row] + fit_.exactFit()[row]) {
      return false;
    }
    for (int k = 0; k < size; ++k) {
      out.add(candidates_[search_.member(row, size, k)][row], search_.weight(row, size, k));
    }
    return true;
  }

  /// The functional over the row's squared residuals, or zero if it has none.
  double misfit(int row) const {
    const double roughness = fit_.roughness()[row];
    return roughness > 0 ? functional(row, chooseSize(row)) / roughness : 0.0;
  }

 private:
  using Real = ByRow<Lanes>;

  LOXOS_LANE_FUNCTION double functional(int row, int size) const {
    return size > 0 ? search_.functional(row, size) : fit_.targetNorm()[row];
  }

  LOXOS_LANE_FUNCTION static int candidatesKept(const InterpolationSettings& settings) {
    constexpr int mostExhaustive = InterpolationTuning::mostExhaustiveCandidates;
    return settings.search == Search::Pruned ? settings.candidates : mostExhaustive;
  }

  /// Cuts each list down to the points of least algebraic distance.
  KOKKOS_INLINE_FUNCTION PointLists<Lanes> nearestOf(PointLists<Lanes> lists, Scratch<Lanes> scratch) const {
    const int kept = candidatesKept(settings_);
    if (lists.longest <= kept) {
      return lists;
    }
    const ByRowArray<Lanes> distances{scratch};
    const ByRowArray<Lanes> points = distances.from(kept);
    for (int k = 0; k < lists.longest; ++k) {
      Real distance =
          lists.whereListed(k, fit_.distanceTo(lists[k], points.from(kept).data), Real::all(DBL_MAX));
      Real point = Real::load(lists[k]);
      for (int place = 0; place < min(k, kept); ++place) {
        const Real heldDistance = distances[place];
        const Real heldPoint = points[place];
        distances.set(place, min(heldDistance, distance));
        points.set(place, whereGreater(heldDistance, distance, point, heldPoint));
        point = whereGreater(heldDistance, distance, heldPoint, point);
        distance = max(heldDistance, distance);
      }
      if (k < kept) {
        distances.set(k, distance);
        points.set(k, point);
      }
    }
    for (int k = 0; k < kept; ++k) {
      LOXOS_SIMD
      for (int row = 0; row < Lanes::count; ++row) {
        lists[k][row] = static_cast<int>(points.at(k, row));
      }
    }
    lists.longest = kept;
    return lists;
  }

  /// The penalty on larger sets: the functional that `size` points must beat to replace `fewer`, which have
  /// `functional`. The power rule needs a `unit` for the functional, and would reward larger sets above it.
  KOKKOS_INLINE_FUNCTION double barToClear(double functional, int fewer, int size, double unit) const {
    if (settings_.penalty == Penalty::Power) {
      const double relative = functional < unit ? functional / unit : 1.0;
      return functional * std::pow(relative, settings_.penaltyExponent * (size - fewer) - 1);
    }
    for (int point = fewer + 1; point <= size; ++point) {
      functional *= point == 2 ? settings_.secondPointRatio : settings_.furtherPointRatio;
    }
    return functional;
  }

  KOKKOS_INLINE_FUNCTION int chooseSize(int row) const {
    const double roughness = fit_.roughness()[row];
    const double exactFit = fit_.exactFit()[row];
    int chosen = search_.functional(row, 1) < fit_.targetNorm()[row] ? 1 : 0;
    for (int size = 2; size <= settings_.caliber && chosen > 0; ++size) {
      const double functional = search_.functional(row, chosen);
      if (functional <= max(exactFit, size > 2 ? settings_.tolerance * roughness : 0.0)) {
        break;
      }
      chosen =
          search_.functional(row, size) < barToClear(functional, chosen, size, roughness) ? size : chosen;
    }
    return chosen;
  }

  const InterpolationSettings& settings_;
  BatchSamples<Lanes> fit_;
  PointLists<Lanes> candidates_;
  SubsetSearch<Lanes, MostCaliber> search_;
};

}  // namespace Loxos::Details
