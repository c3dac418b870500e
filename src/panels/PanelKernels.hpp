#pragma once

#include "panels/PanelMatrix.hpp"

// The pieces from which sweeps and products on panels are made. Vectors are in the panels' order, with
// `Width` of them side by side.
namespace Loxos::Details {

/// One section of all panels, without reference counts. `Direction` is 1 or -1, as the panels are taken: the
/// prefetcher wants one direction throughout.
template <int Direction>
class SectionView {
 public:
  SectionView(const PanelMatrix& A, PanelSection section)
      : offsets_(A.offsets.data() + startOf(section, A.order.numPanels())),
        columns_(A.columns.data()),
        values_(A.values.data()),
        remainders_(A.remainders.size() > 0 ? A.remainders.data() : nullptr) {}

  /// Some columns of a panel, in the order in which they are read.
  struct Run {
    const int* columns;
    const float* values;
    std::ptrdiff_t size;

    LOXOS_INLINE std::ptrdiff_t column(std::ptrdiff_t k) const { return columns[Direction * k]; }
    LOXOS_INLINE const float* entries(std::ptrdiff_t k) const { return values + Direction * k * panelHeight; }
    LOXOS_INLINE void readAheadOf(std::ptrdiff_t k) const { prefetchFar(entries(k + valuesAhead)); }
  };

  /// Calls use(run) for the panel's values, and again for their remainders if there are any.
  template <class Use>
  LOXOS_INLINE void forRuns(int panel, const Use& use) const {
    const std::ptrdiff_t size = offsets_[panel + 1] - offsets_[panel];
    const int first = Direction > 0 ? offsets_[panel] : offsets_[panel + 1] - 1;
    for (const float* from = size > 0 ? values_ : nullptr; from != nullptr;
         from = from == values_ ? remainders_ : nullptr) {
      use(Run{columns_ + first, from + startOf(first, panelHeight), size});
    }
  }

 private:
  static constexpr int valuesAhead = 128;

  const int* offsets_;
  const int* columns_;
  const float* values_;
  const float* remainders_;
};

/// The entries of vectors in the rows of one panel, in registers. One vector fills the lanes with rows, and
/// several fill them with vectors.
template <class T, int Width>
class PanelEntries {
  static constexpr int numLanes = Width == 1 ? panelHeight : Width;
  static constexpr int numParts = Width == 1 ? 1 : panelHeight;

 public:
  using Lanes = Pack<T, numLanes>;

  /// Zeros.
  PanelEntries() = default;
  LOXOS_INLINE PanelEntries(const T* vector, int panel) {
    forParts([&](int r) LOXOS_INLINE_LAMBDA { parts_[r] = Lanes::load(vector + placeOf(panel, r)); });
  }
  LOXOS_INLINE void store(T* vector, int panel) const {
    forParts([&](int r) LOXOS_INLINE_LAMBDA { parts_[r].store(vector + placeOf(panel, r)); });
  }

  LOXOS_INLINE friend PanelEntries operator+(PanelEntries a, const PanelEntries& b) {
    forParts([&](int r) LOXOS_INLINE_LAMBDA { a.parts_[r] += b.parts_[r]; });
    return a;
  }
  LOXOS_INLINE friend PanelEntries operator-(PanelEntries a, const PanelEntries& b) {
    forParts([&](int r) LOXOS_INLINE_LAMBDA { a.parts_[r] = a.parts_[r] - b.parts_[r]; });
    return a;
  }
  LOXOS_INLINE friend PanelEntries operator*(const Lanes& factors, PanelEntries a) {
    forParts([&](int r) LOXOS_INLINE_LAMBDA { a.parts_[r] = factors * a.parts_[r]; });
    return a;
  }
  /// Lane by lane.
  LOXOS_INLINE friend Lanes dot(const PanelEntries& a, const PanelEntries& b) {
    Lanes sum;
    forParts([&](int r) LOXOS_INLINE_LAMBDA { sum += a.parts_[r] * b.parts_[r]; });
    return sum;
  }

  /// Adds the panel's rows of a section times x.
  template <int Direction>
  LOXOS_INLINE void addProduct(const SectionView<Direction>& section, int panel, const T* x) {
    section.forRuns(panel, [&](const auto& run) LOXOS_INLINE_LAMBDA {
      if constexpr (Width == 1) {
        addToSingle(run, x);
      } else {
        forColumns(run, x, [&](const T* entries, const T* from) LOXOS_INLINE_LAMBDA {
          const Lanes values = Lanes::load(from);
          forParts([&](int r) LOXOS_INLINE_LAMBDA { parts_[r] += entries[r] * values; });
        });
      }
    });
  }

  /// Adds to y the transpose of the panel's rows of a section times these entries.
  template <int Direction>
  LOXOS_INLINE void scatter(const SectionView<Direction>& section, int panel, T* y) const {
    section.forRuns(panel, [&](const auto& run) LOXOS_INLINE_LAMBDA {
      if constexpr (Width == 1) {
        scatterSingle(run, y);
      } else {
        forColumns(run, y, [&](const T* entries, T* to) LOXOS_INLINE_LAMBDA {
          Lanes sum = Lanes::load(to);
          forParts([&](int r) LOXOS_INLINE_LAMBDA { sum += entries[r] * parts_[r]; });
          sum.store(to);
        });
      }
    });
  }

  /// The panel's diagonal matrix times these entries.
  LOXOS_INLINE PanelEntries timesDiagonal(const double* diagonal, int panel) const {
    const double* own = diagonal + startOf(panel, panelHeight);
    PanelEntries product;
    forParts([&](int r) LOXOS_INLINE_LAMBDA {
      product.parts_[r] = Lanes::of([&](int lane) { return own[Width == 1 ? lane : r]; }) * parts_[r];
    });
    return product;
  }

  /// The panel's block times these entries. The sums are in double precision, since the inverse of a block
  /// may be large.
  LOXOS_INLINE PanelEntries timesBlock(const double* blocks, int panel) const {
    using Sums = Pack<double, numLanes>;
    const double* block = blocks + startOf(panel, panelHeight * panelHeight);
    Sums sums[numParts];
    LOXOS_UNROLL(8)
    for (int c = 0; c < panelHeight; ++c) {
      const double* column = block + startOf(c, panelHeight);
      if constexpr (Width == 1) {
        sums[0] += parts_[0][c] * Sums::load(column);
      } else {
        const Sums from = Sums::of([&](int lane) { return parts_[c][lane]; });
        forParts([&](int r) LOXOS_INLINE_LAMBDA { sums[r] += column[r] * from; });
      }
    }
    PanelEntries product;
    forParts([&](int r) LOXOS_INLINE_LAMBDA {
      product.parts_[r] = Lanes::of([&](int lane) { return sums[r][lane]; });
    });
    return product;
  }

 private:
  template <class Visit>
  LOXOS_INLINE static void forParts(const Visit& visit) {
    LOXOS_UNROLL(8)
    for (int r = 0; r < numParts; ++r) {
      visit(r);
    }
  }
  LOXOS_INLINE static std::ptrdiff_t placeOf(int panel, int part) {
    return (startOf(panel, panelHeight) + part) * Width;
  }

  /// Calls use(the entries of a column, its row of the vectors). Entries are widened a batch at a time, since
  /// a multiply-add broadcasts them for free only from memory.
  template <class Run, class Vector, class Use>
  LOXOS_INLINE static void forColumns(const Run& run, Vector* vectors, const Use& use) {
    const auto rowOf = [&](std::ptrdiff_t k) LOXOS_INLINE_LAMBDA {
      run.readAheadOf(k);
      prefetch(vectors + run.column(k + PanelMatrix::columnsAhead) * Width);
      return vectors + run.column(k) * Width;
    };
    if constexpr (std::is_same_v<T, float>) {
      for (std::ptrdiff_t k = 0; k < run.size; ++k) {
        use(run.entries(k), rowOf(k));
      }
    } else {
      constexpr std::ptrdiff_t batch = 32;
      alignas(registerBytes > 0 ? registerBytes : sizeof(T)) T widened[batch][panelHeight];
      for (std::ptrdiff_t first = 0; first < run.size; first += batch) {
        const std::ptrdiff_t count = min(batch, run.size - first);
        for (std::ptrdiff_t k = 0; k < count; ++k) {
          Pack<T, panelHeight>::load(run.entries(first + k)).store(widened[k]);
        }
        for (std::ptrdiff_t k = 0; k < count; ++k) {
          use(widened[k], rowOf(first + k));
        }
      }
    }
  }

  /// With several sums, so that an addition need not wait for the one before.
  template <class Run>
  LOXOS_INLINE void addToSingle(const Run& run, const T* x) {
    const auto term = [&](std::ptrdiff_t k)
                          LOXOS_INLINE_LAMBDA { return x[run.column(k)] * Lanes::load(run.entries(k)); };
    Lanes sums[4];
    std::ptrdiff_t k = 0;
    for (; k + 4 <= run.size; k += 4) {
      run.readAheadOf(k);
      run.readAheadOf(k + 2);
      LOXOS_UNROLL(4)
      for (int s = 0; s < 4; ++s) {
        sums[s] += term(k + s);
      }
    }
    for (; k < run.size; ++k) {
      sums[0] += term(k);
    }
    parts_[0] += (sums[0] + sums[1]) + (sums[2] + sums[3]);
  }

  template <class Run>
  LOXOS_INLINE void scatterSingle(const Run& run, T* y) const {
    std::ptrdiff_t k = 0;
    for (; k + panelHeight <= run.size; k += panelHeight) {
      Lanes terms[panelHeight];
      LOXOS_UNROLL(8)
      for (int c = 0; c < panelHeight; ++c) {
        if (c % 2 == 0) {
          run.readAheadOf(k + c);
        }
        terms[c] = Lanes::load(run.entries(k + c)) * parts_[0];
      }
      const Lanes sums = Lanes::sumsOf(terms);
      LOXOS_UNROLL(8)
      for (int c = 0; c < panelHeight; ++c) {
        y[run.column(k + c)] += sums[c];
      }
    }
    for (; k < run.size; ++k) {
      y[run.column(k)] += (Lanes::load(run.entries(k)) * parts_[0]).sum();
    }
  }

  Lanes parts_[numParts];
};

/// All that a kernel needs of a PanelMatrix.
template <int Direction>
struct PanelsView {
  explicit PanelsView(const PanelMatrix& A)
      : transposed(A, transposedSection),
        earlier(A, earlierSection),
        later(A, laterSection),
        simultaneous(A, simultaneousSection),
        blocks(A.blocks.data()),
        excess(A.excess.data()),
        inverses(A.inverses.data()) {}

  /// Adds the product of x with all entries in earlier columns.
  template <class T, int Width>
  LOXOS_INLINE void addEarlier(int panel, const T* x, PanelEntries<T, Width>& sum) const {
    sum.addProduct(transposed, panel, x);
    sum.addProduct(earlier, panel, x);
  }

  /// Asks for the entries of a later panel. The vectors make more streams than the processor follows.
  template <int Width, class... T>
  LOXOS_INLINE void readAhead(int panel, const T*... vectors) const {
    constexpr int panelsAhead = 3;
    const auto first = startOf(panel + Direction * panelsAhead, panelHeight);
    LOXOS_UNROLL(8)
    for (int row = 0; row < panelHeight; ++row) {
      prefetchFar(inverses + (first + row) * panelHeight);
      if (Width > 1 || row == 0) {
        (prefetchFar(vectors + (first + row) * Width), ...);
      }
    }
  }

  LOXOS_INLINE bool hasExcess(int panel) const {
    return Pack<double, panelHeight>::load(excess + startOf(panel, panelHeight)).sum() != 0;
  }

  /// The product of x with what a sweep leaves out: the simultaneous columns, less the excess.
  template <int Width, class T>
  LOXOS_INLINE PanelEntries<T, Width> leftOut(int panel, const T* x) const {
    PanelEntries<T, Width> sum;
    sum.addProduct(simultaneous, panel, x);
    return sum - PanelEntries<T, Width>(x, panel).timesDiagonal(excess, panel);
  }

  SectionView<Direction> transposed;
  SectionView<Direction> earlier;
  SectionView<Direction> later;
  SectionView<Direction> simultaneous;
  const double* blocks;
  const double* excess;
  const double* inverses;
};

/// Calls visit(view, panel) for all panels, ascending in each chunk.
template <class Visit>
void forPanels(const char* label, const PanelMatrix& A, const Visit& visit) {
  forEach(label, A.order.chunks.count(), [&](int chunk) {
    const PanelsView<1> view(A);
    for (int panel = A.order.panelsOf(chunk).begin, end = A.order.panelsOf(chunk).end; panel < end; ++panel) {
      visit(view, panel);
    }
  });
}

/// Calls visit(view, panel) in the order of a forward or backward sweep that sets x, whose ghosts it
/// exchanges between the phases.
template <int Direction, int Width, class T, class Visit>
void sweepPanels(const char* label, const PanelMatrix& A, T* x, const Visit& visit) {
  for (int step = 0; step < A.order.numPhases; ++step) {
    const int phase = Direction > 0 ? step : A.order.numPhases - 1 - step;
    if (step > 0) {
      A.phaseHalos[phase - Direction].exchange(x, Width);
    }
    forEach(label, A.order.chunks.count(), [&](int chunk) {
      const PanelsView<Direction> view(A);
      const RowRange panels = A.order.panelsOf(chunk, phase);
      for (int k = panels.begin; k < panels.end; ++k) {
        visit(view, Direction > 0 ? k : panels.begin + panels.end - 1 - k);
      }
    });
  }
}

/// y = A x. The ghosts of x must be current.
template <int Width, class T>
void multiplyPanels(const PanelMatrix& A, const T* x, T* y) {
  forPanels("Loxos::Panels::multiply", A, [=](const auto& view, int panel) LOXOS_INLINE_LAMBDA {
    const PanelEntries<T, Width> own(x, panel);
    PanelEntries<T, Width> sum = own.timesBlock(view.blocks, panel);
    view.addEarlier(panel, x, sum);
    sum.addProduct(view.later, panel, x);
    sum.addProduct(view.simultaneous, panel, x);
    sum.store(y, panel);
    own.scatter(view.transposed, panel, y);
  });
}

}  // namespace Loxos::Details
