#include "krylov/VectorKernels.hpp"

namespace Loxos::Details {
namespace {

/// A row of a block, or blockWidth rows of a single vector.
using Lanes = Pack<double, blockWidth>;

LOXOS_INLINE Lanes lanesAt(const PlacedArray<double>& x, int pack) {
  return Lanes::load(x.data() + startOf(pack, blockWidth));
}

LOXOS_INLINE void storeAt(const PlacedArray<double>& x, int pack, const Lanes& lanes) {
  lanes.store(x.data() + startOf(pack, blockWidth));
}

Lanes toLanes(const ByColumn& values, int width) {
  return width == 1 ? Lanes::all(values[0]) : Lanes::load(values.data());
}

ByColumn toColumns(const Lanes& sums, int width) {
  ByColumn values{sums.sum()};
  if (width > 1) {
    sums.store(values.data());
  }
  return values;
}

/// factor x, and zero for a factor of zero even if x is not a number.
LOXOS_INLINE Lanes multiple(const Lanes& factor, const Lanes& x) {
  return whereGreater(max(factor, -1.0 * factor), Lanes(), factor * x, Lanes());
}

class HostVectorKernels : public VectorKernels {
 public:
  HostVectorKernels(PlacedMatrix A, int width)
      : A_(std::move(A)),
        width_(width),
        numPacks_(width == 1 ? roundUp(A_.numRows(), blockWidth) / blockWidth : A_.numRows()) {}

  Vector create() const override {
    Vector x(Memory::Host, startOf(A_.numColumns(), width_) + blockWidth);
    clearPadding(x);
    return x;
  }

  void multiply(const Vector& x, const Vector& y) const override { multiplyWithEnergy(x, y); }

  ByColumn multiplyWithEnergy(const Vector& x, const Vector& y) const override {
    constexpr int entriesAhead = 256;
    A_.exchange({x.data(), width_});
    const int* offsets = A_.rows().offsets;
    const int* columns = A_.rows().columns;
    const double* values = A_.rows().values;
    const double* from = x.data();
    double* to = y.data();
    ByColumn energies{};
    if (width_ == 1) {
      energies[0] = sumOver<double>("Loxos::Krylov::multiply", A_.numRows(), [=](int i) {
        double even = 0;  // two sums, so that an addition need not wait for the one before
        double odd = 0;
        std::ptrdiff_t k = offsets[i];
        const std::ptrdiff_t end = offsets[i + 1];
        for (std::ptrdiff_t line = k; line < end; line += 16) {
          prefetchFar(values + line + entriesAhead);
          prefetchFar(values + line + entriesAhead + 8);
          prefetchFar(columns + line + entriesAhead);
        }
        for (; k + 1 < end; k += 2) {
          even += values[k] * from[columns[k]];
          odd += values[k + 1] * from[columns[k + 1]];
        }
        to[i] = even + (k < end ? odd + values[k] * from[columns[k]] : odd);
        return to[i] * from[i];
      });
    } else {
      const auto sums = sumOver<Lanes>("Loxos::Krylov::multiplyBlock", A_.numRows(), [=](int i) {
        Lanes sum;
        for (int k = offsets[i]; k < offsets[i + 1]; ++k) {
          sum += values[k] * Lanes::load(from + startOf(columns[k], blockWidth));
        }
        sum.store(to + startOf(i, blockWidth));
        return sum * Lanes::load(from + startOf(i, blockWidth));
      });
      sums.store(energies.data());
    }
    clearPadding(x);  // the ghosts lay there
    return energies;
  }

  void combine(const ByColumn& a, const Vector& x, const ByColumn& b, const Vector& y) const override {
    forEach("Loxos::Krylov::combine", numPacks_, [&, a = toLanes(a, width_), b = toLanes(b, width_)](int p) {
      storeAt(y, p, multiple(a, lanesAt(x, p)) + multiple(b, lanesAt(y, p)));
    });
  }

  void advanceAndTurn(const ByColumn& alpha, const Vector& d, const Vector& z, const ByColumn& beta,
                      const Vector& p) const override {
    forEach("Loxos::Krylov::advanceAndTurn", numPacks_,
            [&, alpha = toLanes(alpha, width_), beta = toLanes(beta, width_)](int k) {
              const Lanes old = lanesAt(p, k);
              storeAt(d, k, lanesAt(d, k) + multiple(alpha, old));
              storeAt(p, k, lanesAt(z, k) + multiple(beta, old));
            });
  }

  void addCombination(const std::vector<ByColumn>& a, const std::vector<Vector>& x,
                      const Vector& y) const override {
    forEach("Loxos::Krylov::addCombination", numPacks_, [&](int p) {
      Lanes sum = lanesAt(y, p);
      for (std::size_t j = 0; j < a.size(); ++j) {
        sum += multiple(toLanes(a[j], width_), lanesAt(x[j], p));
      }
      storeAt(y, p, sum);
    });
  }

  void unweigh(const Vector& weights, const Vector& x, const Vector& y) const override {
    forEach("Loxos::Krylov::unweigh", numPacks_,
            [&](int p) { storeAt(y, p, lanesAt(x, p) / lanesAt(weights, p)); });
    clearPadding(y);
  }

  void weigh(const Vector& weights, const Vector& y, const Vector& shift) const override {
    const bool isShifted = shift.size() > 0;
    forEach("Loxos::Krylov::weigh", numPacks_, [&](int p) {
      storeAt(y, p, lanesAt(weights, p) * lanesAt(y, p) - (isShifted ? lanesAt(shift, p) : Lanes()));
    });
  }

  std::vector<ByColumn> dots(const std::vector<Vector>& x, const Vector& y) const override {
    constexpr int packsInCache = 256;  // of y, while each x[j] passes
    const Chunks chunks(numPacks_);
    std::vector<ByColumn> sums(x.size() * chunks.count());
    forEach("Loxos::Krylov::dots", chunks.count(), [&](int chunk) {
      for (int first = chunks.begin(chunk); first < chunks.end(chunk); first += packsInCache) {
        const int end = min(first + packsInCache, chunks.end(chunk));
        for (std::size_t j = 0; j < x.size(); ++j) {
          Lanes sum = Lanes::load(sums[chunk * x.size() + j].data());
          for (int p = first; p < end; ++p) {
            sum += lanesAt(x[j], p) * lanesAt(y, p);
          }
          sum.store(sums[chunk * x.size() + j].data());
        }
      }
    });
    for (std::size_t j = 0; j < x.size(); ++j) {
      Lanes sum;
      for (int chunk = 0; chunk < chunks.count(); ++chunk) {
        sum += Lanes::load(sums[chunk * x.size() + j].data());
      }
      sums[j] = toColumns(sum, width_);
    }
    sums.resize(x.size());
    return sums;
  }

  ByColumn weightedSquares(const Vector& weights, const Vector& x) const override {
    const auto squares = sumOver<Lanes>("Loxos::Krylov::norm", numPacks_, [&](int p) {
      const Lanes weighted = lanesAt(weights, p) * lanesAt(x, p);
      return weighted * weighted;
    });
    return toColumns(squares, width_);
  }

  ByColumn reduce(const ByColumn& alpha, const Vector& image, const Vector& r,
                  const Vector& weights) const override {
    const auto squares =
        sumOver<Lanes>("Loxos::Krylov::reduce", numPacks_, [&, alpha = toLanes(alpha, width_)](int p) {
          const Lanes left = lanesAt(r, p) - multiple(alpha, lanesAt(image, p));
          storeAt(r, p, left);
          const Lanes weighted = lanesAt(weights, p) * left;
          return weighted * weighted;
        });
    return toColumns(squares, width_);
  }

  ByColumn largest(const Vector& x, const Vector& units) const override {
    const auto most = [](const Lanes& a, const Lanes& b) { return max(a, b); };
    const auto largestIn = [&, hasUnits = units.size() > 0](RowRange packs) {
      Lanes found;
      for (int p = packs.begin; p < packs.end; ++p) {
        const Lanes values = hasUnits ? lanesAt(x, p) / lanesAt(units, p) : lanesAt(x, p);
        found = most(found, most(values, -1.0 * values));  // which passes over the 0 / 0 of the padding
      }
      return found;
    };
    const auto lanes = foldChunks<Lanes>("Loxos::Krylov::largest", numPacks_, largestIn, most);
    ByColumn values{};
    for (int l = 0; l < blockWidth; ++l) {
      values[l % width_] = max(values[l % width_], lanes[l]);
    }
    return values;
  }

  ByColumn scaledSquares(const ByColumn& factors, const Vector& x) const override {
    const auto squares =
        sumOver<Lanes>("Loxos::Krylov::safeNorm", numPacks_, [&, factor = toLanes(factors, width_)](int p) {
          const Lanes scaled = factor * lanesAt(x, p);
          return scaled * scaled;
        });
    return toColumns(squares, width_);
  }

 private:
  void clearPadding(const Vector& x) const {
    std::fill(x.data() + startOf(A_.numRows(), width_), x.data() + startOf(numPacks_, blockWidth), 0.0);
  }

  PlacedMatrix A_;
  int width_;
  int numPacks_;  ///< of blockWidth numbers. Zeros pad the last one of a single vector.
};

}  // namespace

std::shared_ptr<const VectorKernels> hostVectorKernels(const PlacedMatrix& A, int width) {
  return std::make_shared<HostVectorKernels>(A, width);
}

}  // namespace Loxos::Details
