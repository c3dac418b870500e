#include "cycle/storage/SliceKernels.hpp"

#include "base/Pack.hpp"

namespace Loxos::Details {
namespace {

/// group[lane], read together with its neighbour, since the kernels are limited by their number of loads.
LOXOS_INLINE std::ptrdiff_t halfAt(const std::uint16_t* group, int lane) {
  constexpr int laneOfUpperBits = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? 1 : 0;
  std::uint32_t pair = 0;
  std::memcpy(&pair, group + (lane - lane % 2), sizeof(pair));
  return lane % 2 == laneOfUpperBits ? pair >> SlicedRows::halfBits : pair & UINT16_MAX;
}

/// SlicedRows without reference counts, which would be felt on small levels.
struct SlicesView {
  explicit SlicesView(const SlicedRows& rows)
      : offsets(rows.offsets.data()),
        heads(rows.heads.data()),
        lowerHalves(rows.lowerHalves.data()),
        upperHalves(rows.upperHalves.data()),
        values(rows.values.data()) {}

  /// Calls work(base, column), such that entry k + lane of the slice lies in base + column(k, lane).
  template <class Work>
  LOXOS_INLINE void withColumns(int slice, const Work& work) const {
    const std::uint16_t* lower = lowerHalves;
    const std::uint16_t* upper = upperHalves;
    if (heads[slice].shape != SlicedRows::Shape::Wide) {
      work(heads[slice].base, [lower](std::ptrdiff_t k, int lane) { return halfAt(lower + k, lane); });
    } else {
      work(0, [lower, upper](std::ptrdiff_t k, int lane) {
        return halfAt(lower + k, lane) + (halfAt(upper + k, lane) << SlicedRows::halfBits);
      });
    }
  }

  LOXOS_INLINE void prefetchHead(int slice) const {
    prefetch(offsets + slice);
    prefetch(heads + slice);
  }

  const int* offsets;
  const SlicedRows::Head* heads;
  const std::uint16_t* lowerHalves;
  const std::uint16_t* upperHalves;
  const float* values;
};

/// A slice's rows times x, in registers. One vector fills the lanes with rows, a block with vectors.
template <int Width>
class SliceSum {
 public:
  // Lanes filled one by one are cheaper in narrow registers.
  using Lanes = Pack<double, sliceHeight, Width == 1 ? 32 : 64>;
  static_assert(Width == 1 || Width == sliceHeight);

  /// `direction` is 1 or -1, as the slices are taken: the prefetcher wants one direction throughout.
  LOXOS_INLINE void add(const SlicesView& M, int slice, const double* x, int direction = 1) {
    M.prefetchHead(slice + direction * headsAhead);
    const auto forGroups = [&](const auto& use) LOXOS_INLINE_LAMBDA {
      const auto start = [&](int s) { return startOf(M.offsets[s] - (direction > 0 ? 0 : 1), sliceHeight); };
      const std::ptrdiff_t end = start(direction > 0 ? slice + 1 : slice);
      for (auto k = start(direction > 0 ? slice : slice + 1); k != end;
           k += startOf(direction, sliceHeight)) {
        prefetchFar(M.lowerHalves + k + direction * ahead);
        prefetchFar(M.values + k + direction * ahead);
        use(k, M.values + k);
      }
    };
    if (Width == 1 && M.heads[slice].shape == SlicedRows::Shape::Consecutive) {
      const double* from = x + M.heads[slice].base;
      forGroups([&](std::ptrdiff_t k, const float* values) LOXOS_INLINE_LAMBDA {
        sums_[0] += Lanes::load(values) * Lanes::load(from + M.lowerHalves[k]);
      });
      return;
    }
    M.withColumns(slice, [&](int base, auto column) LOXOS_INLINE_LAMBDA {
      const double* from = x + startOf(base, Width);
      forGroups([&](std::ptrdiff_t k, const float* values) LOXOS_INLINE_LAMBDA {
        if constexpr (Width == 1) {
          sums_[0] += Lanes::load(values) * Lanes::of([=](int lane) { return from[column(k, lane)]; });
        } else {
          LOXOS_UNROLL(8)
          for (int lane = 0; lane < sliceHeight; ++lane) {
            sums_[lane] += static_cast<double>(values[lane]) * Lanes::load(from + column(k, lane) * Width);
          }
        }
      });
    });
  }

  /// y -= M^T sums
  LOXOS_INLINE void scatter(const SlicesView& M, int slice, double* y) const {
    M.prefetchHead(slice + headsAhead);
    M.withColumns(slice, [&](int base, auto column) LOXOS_INLINE_LAMBDA {
      double* to = y + startOf(base, Width);
      const auto end = startOf(M.offsets[slice + 1], sliceHeight);
      for (auto k = startOf(M.offsets[slice], sliceHeight); k < end; k += sliceHeight) {
        const float* values = M.values + k;
        prefetchFar(M.lowerHalves + k + ahead);
        prefetchFar(values + ahead);
        const Lanes terms = Width == 1 ? Lanes::load(values) * sums_[0] : Lanes();
        LOXOS_UNROLL(8)
        for (int lane = 0; lane < sliceHeight; ++lane) {
          double* entry = to + column(k, lane) * Width;
          if constexpr (Width == 1) {
            *entry -= terms[lane];
          } else {
            (Lanes::load(entry) - static_cast<double>(values[lane]) * sums_[lane]).store(entry);
          }
        }
      }
    });
  }

  /// Calls use(index into the vectors, sums, their rows' entries of `byPosition`). That may be null.
  template <class Use>
  LOXOS_INLINE void finish(int slice, const double* byPosition, const Use& use) {
    const auto first = startOf(slice, sliceHeight);
    LOXOS_UNROLL(8)
    for (int row = 0; row < Width; ++row) {
      const auto factor = [=](int lane) { return byPosition[first + (Width == 1 ? lane : row)]; };
      use((first + row) * Width, sums_[row], byPosition == nullptr ? Lanes() : Lanes::of(factor));
    }
  }

 private:
  static constexpr std::ptrdiff_t ahead = 768;
  static constexpr int headsAhead = 64;

  Lanes sums_[Width];
};

// How many slices ahead to ask for a vector: one read in order, and one read at a coloured run's columns.
constexpr int streamLead = 24;
constexpr int gatherLead = 3 * colouredRun / (2 * sliceHeight);

/// With the matrix, the vectors make more streams than the processor's own prefetcher follows.
template <int Width>
LOXOS_INLINE void prefetchSlice(const double* v, int slice) {
  LOXOS_UNROLL(8)
  for (int row = 0; row < Width; ++row) {
    prefetchFar(v + (startOf(slice, sliceHeight) + row) * Width);
  }
}

template <class Body>
void forSlices(const char* label, int count, SliceSet slices, const Body& body) {
  forEach(label, count, [=](int slice) {
    if (slices.holds(slice)) {
      body(slice);
    }
  });
}

template <int Width>
void addProductAs(const SlicedRows& rows, SliceSet slices, double factor, const double* x, double* y) {
  const SlicesView M(rows);
  forSlices("Loxos::Cycle::multiply", rows.numSlices(), slices, [=](int slice) {
    SliceSum<Width> sum;
    prefetchSlice<Width>(y, slice + streamLead);
    sum.add(M, slice, x);
    using Lanes = typename SliceSum<Width>::Lanes;
    sum.finish(slice, nullptr, [=](std::ptrdiff_t k, const Lanes& product, const Lanes&) {
      (Lanes::load(y + k) + factor * product).store(y + k);
    });
  });
}

template <int Width>
void subtractTransposedAs(const SlicedRows& rows, const SweepOrder& order, const double* x, double* y) {
  using Lanes = typename SliceSum<Width>::Lanes;
  const SlicesView M(rows);
  forEach("Loxos::Cycle::multiplyTransposed", order.chunks.count(), [&](int chunk) {
    for (int slice = order.slicesOf(chunk).begin, end = order.slicesOf(chunk).end; slice < end; ++slice) {
      SliceSum<Width> entries;
      entries.finish(slice, nullptr,
                     [=](std::ptrdiff_t k, Lanes& own, const Lanes&) { own = Lanes::load(x + k); });
      entries.scatter(M, slice, y);
    }
  });
}

template <int Width>
void residualAs(const SlicedOperator& A, SliceSet slices, double alpha, const double* b, double beta,
                const double* x, double* r) {
  const SlicesView earlier(A.earlier);
  const SlicesView later(A.later);
  const double* inverseDiagonal = A.inverseDiagonal.data();
  forSlices("Loxos::Cycle::residual", A.later.numSlices(), slices, [=](int slice) {
    SliceSum<Width> sum;
    prefetchSlice<Width>(b, slice + streamLead);
    prefetchSlice<Width>(x, slice + gatherLead);
    prefetchSlice<1>(inverseDiagonal, slice + streamLead);
    sum.add(earlier, slice, x);
    sum.add(later, slice, x);
    using Lanes = typename SliceSum<Width>::Lanes;
    sum.finish(slice, inverseDiagonal, [=](std::ptrdiff_t k, const Lanes& product, const Lanes& inverse) {
      (alpha * Lanes::load(b + k) - beta * (product + Lanes::load(x + k) / inverse)).store(r + k);
    });
  });
}

template <int Width>
void restrictAs(const SlicedOperator& A, SlicesView P, const SweepOrder& order, SliceSet slices,
                Iterate iterate, const double* b, const double* x, double* coarse) {
  using Lanes = typename SliceSum<Width>::Lanes;
  const SlicesView earlier(A.earlier);
  const SlicesView later(A.later);
  const double* inverseDiagonal = A.inverseDiagonal.data();
  const int* bounds = order.phaseSlices.data();
  forEach("Loxos::Cycle::restrictResidual", order.chunks.count(), [=](int chunk) {
    const int end = bounds[startOf(chunk + 1, numPhases)];
    for (int slice = bounds[startOf(chunk, numPhases)]; slice < end; ++slice) {
      // A sweep leaves no residual in the rows that it relaxes after all of their neighbours.
      const bool isSolved =
          iterate == Iterate::AfterFirstSweep && later.offsets[slice] == later.offsets[slice + 1];
      if (isSolved || !slices.holds(slice)) {
        continue;
      }
      SliceSum<Width> excess;  // A x - b
      prefetchSlice<Width>(x, slice + gatherLead);
      excess.add(later, slice, x);
      if (iterate == Iterate::Any) {
        prefetchSlice<Width>(b, slice + streamLead);
        prefetchSlice<1>(inverseDiagonal, slice + streamLead);
        excess.add(earlier, slice, x);
        excess.finish(slice, inverseDiagonal, [=](std::ptrdiff_t k, Lanes& sum, const Lanes& inverse) {
          sum += Lanes::load(x + k) / inverse - Lanes::load(b + k);
        });
      }
      excess.scatter(P, slice, coarse);
    }
  });
}

template <int Width, bool IsForward>
void sweepAs(const SlicedOperator& A, const SweepOrder& order, Phase phase, Sweep sweep, const double* b,
             double* x) {
  using Lanes = typename SliceSum<Width>::Lanes;
  constexpr int direction = IsForward ? 1 : -1;
  const SlicesView behind(IsForward ? A.earlier : A.later);
  const SlicesView ahead(IsForward ? A.later : A.earlier);
  const double* inverseDiagonal = A.inverseDiagonal.data();
  const int* bounds = order.phaseSlices.data() + phase;
  const int leadOfX = sweep == Sweep::ForwardFromZero ? streamLead : gatherLead;
  forEach("Loxos::Cycle::gaussSeidel", order.chunks.count(), [=](int chunk) {
    const int begin = bounds[startOf(chunk, numPhases)];
    const int end = bounds[startOf(chunk, numPhases) + 1];
    for (int step = begin; step < end; ++step) {
      const int slice = IsForward ? step : begin + end - 1 - step;
      SliceSum<Width> sum;
      prefetchSlice<Width>(b, slice + direction * streamLead);
      prefetchSlice<Width>(x, slice + direction * leadOfX);
      prefetchSlice<1>(inverseDiagonal, slice + direction * streamLead);
      sum.add(behind, slice, x, direction);
      if (sweep != Sweep::ForwardFromZero) {
        sum.add(ahead, slice, x, direction);
      }
      sum.finish(slice, inverseDiagonal, [=](std::ptrdiff_t k, const Lanes& product, const Lanes& inverse) {
        ((Lanes::load(b + k) - product) * inverse).store(x + k);
      });
    }
  });
}

}  // namespace

void addProduct(const SlicedRows& M, SliceSet slices, double factor, Vectors x, Vectors y) {
  (x.width == 1 ? addProductAs<1> : addProductAs<blockWidth>)(M, slices, factor, x.data, y.data);
}

void subtractTransposedProduct(const SlicedRows& M, const SweepOrder& order, Vectors x, Vectors y) {
  (x.width == 1 ? subtractTransposedAs<1> : subtractTransposedAs<blockWidth>)(M, order, x.data, y.data);
}

void residualSlices(const SlicedOperator& A, SliceSet slices, double alpha, Vectors b, double beta, Vectors x,
                    Vectors r) {
  (x.width == 1 ? residualAs<1> : residualAs<blockWidth>)(A, slices, alpha, b.data, beta, x.data, r.data);
}

void restrictSlices(const SlicedOperator& A, const SlicedRows& P, const SweepOrder& order, SliceSet slices,
                    Iterate iterate, Vectors b, Vectors x, Vectors coarse) {
  (x.width == 1 ? restrictAs<1> : restrictAs<blockWidth>)(A, SlicesView(P), order, slices, iterate, b.data,
                                                          x.data, coarse.data);
}

void sweepSlices(const SlicedOperator& A, const SweepOrder& order, Phase phase, Sweep sweep, Vectors b,
                 Vectors x) {
  const auto single = sweep != Sweep::Backward ? sweepAs<1, true> : sweepAs<1, false>;
  const auto block = sweep != Sweep::Backward ? sweepAs<blockWidth, true> : sweepAs<blockWidth, false>;
  (x.width == 1 ? single : block)(A, order, phase, sweep, b.data, x.data);
}

void refreshCopies(const ChunkCopies& copies, Vectors x) {
  const int* originals = copies.originals.data();
  double* copy = x.data + startOf(copies.first, x.width);
  forEach("Loxos::Cycle::refreshCopies", length(copies.originals), [=](int k) {
    for (int c = 0; c < x.width; ++c) {
      copy[startOf(k, x.width) + c] = x.data[startOf(originals[k], x.width) + c];
    }
  });
}

void addCopiesToOriginals(const ChunkCopies& copies, Vectors x) {
  const int count = length(copies.originals);
  const int* originals = copies.originals.data();
  const double* copy = x.data + startOf(copies.first, x.width);
  forEach("Loxos::Cycle::addCopies", count, [=](int first) {
    if (first > 0 && originals[first - 1] == originals[first]) {
      return;  // one thread takes all copies of an entry
    }
    for (int k = first; k < count && originals[k] == originals[first]; ++k) {
      for (int c = 0; c < x.width; ++c) {
        x.data[startOf(originals[k], x.width) + c] += copy[startOf(k, x.width) + c];
      }
    }
  });
}

}  // namespace Loxos::Details
