#include <cmath>

#include "base/DeviceReduction.hpp"
#include "krylov/VectorKernels.hpp"

namespace Loxos::Details {
namespace {

/// factor x, and zero for a factor of zero, so that x may then be unset.
KOKKOS_INLINE_FUNCTION double multipleOf(double factor, const double& x) {
  return std::fabs(factor) > 0 ? factor * x : 0.0;
}

/// The vectors that one launch takes. With more, the arguments would no longer travel with the launch itself.
constexpr int vectorsOfSum = 4;
constexpr int vectorsOfDots = 16;

struct StoredRow {
  double* y;

  template <int Width>
  KOKKOS_INLINE_FUNCTION void operator()(int i, const Pack<double, Width>& sums) const {
    sums.store(y + startOf(i, Width));
  }
};

struct SumOfMultiples {
  Columns<double> y;
  int count;
  const double* x[vectorsOfSum]{};
  ColumnValues factors[vectorsOfSum]{};

  KOKKOS_INLINE_FUNCTION double operator()(int i, int c) const {
    double sum = y(i, c);
    for (int j = 0; j < vectorsOfSum; ++j) {
      sum += j < count ? multipleOf(factors[j][c], x[j][startOf(i, y.count) + c]) : 0.0;
    }
    return sum;
  }
};

/// Result j * width + c is for column c of x[j].
struct TermsOfDots {
  const double* y;
  int width;
  const double* x[vectorsOfDots]{};

  KOKKOS_INLINE_FUNCTION double operator()(int i, int result) const {
    const std::ptrdiff_t k = startOf(i, width) + result % width;
    return x[result / width][k] * y[k];
  }
};

class DeviceVectorKernels : public VectorKernels {
 public:
  DeviceVectorKernels(PlacedMatrix A, int width)
      : A_(std::move(A)), width_(width), reduction_(A_.numRows(), vectorsOfDots * width) {}

  Vector create() const override {
    return {Memory::Device, static_cast<std::size_t>(startOf(A_.numColumns(), width_) + 1)};
  }

  void multiply(const Vector& x, const Vector& y) const override {
    A_.exchange({x.data(), width_, Memory::Device});
    width_ == 1 ? multiplyAs<1>(x, y) : multiplyAs<blockWidth>(x, y);
  }

  ByColumn multiplyWithEnergy(const Vector& x, const Vector& y) const override {
    multiply(x, y);
    return dots({x}, y).front();
  }

  void advanceAndTurn(const ByColumn& alpha, const Vector& d, const Vector& z, const ByColumn& beta,
                      const Vector& p) const override {
    const ColumnValues alphas(alpha);
    const ColumnValues betas(beta);
    const Columns<double> sum = of(d);
    const Columns<double> preconditioned = of(z);
    const Columns<double> direction = of(p);
    fillColumns(
        A_.numRows(), direction, KOKKOS_LAMBDA(int i, int c) {
          sum(i, c) += multipleOf(alphas[c], direction(i, c));
          return preconditioned(i, c) + multipleOf(betas[c], direction(i, c));
        });
  }

  void combine(const ByColumn& a, const Vector& x, const ByColumn& b, const Vector& y) const override {
    const ColumnValues ofAdded(a);
    const ColumnValues ofKept(b);
    const Columns<double> added = of(x);
    const Columns<double> kept = of(y);
    fillColumns(
        A_.numRows(), kept, KOKKOS_LAMBDA(int i, int c) {
          return multipleOf(ofAdded[c], added(i, c)) + multipleOf(ofKept[c], kept(i, c));
        });
  }

  void addCombination(const std::vector<ByColumn>& a, const std::vector<Vector>& x,
                      const Vector& y) const override {
    for (std::size_t first = 0; first < a.size(); first += vectorsOfSum) {
      SumOfMultiples sum{of(y), min(static_cast<int>(a.size() - first), vectorsOfSum)};
      for (int j = 0; j < sum.count; ++j) {
        sum.x[j] = x[first + j].data();
        sum.factors[j] = ColumnValues(a[first + j]);
      }
      fillColumns(A_.numRows(), of(y), sum);
    }
  }

  void unweigh(const Vector& weights, const Vector& x, const Vector& y) const override {
    const Columns<double> weight = of(weights);
    const Columns<double> weighted = of(x);
    fillColumns(
        A_.numRows(), of(y), KOKKOS_LAMBDA(int i, int c) { return weighted(i, c) / weight(i, c); });
  }

  void weigh(const Vector& weights, const Vector& y, const Vector& shift) const override {
    const Columns<double> weight = of(weights);
    const Columns<double> values = of(y);
    const Columns<double> taken = of(shift);
    fillColumns(
        A_.numRows(), values, KOKKOS_LAMBDA(int i, int c) {
          return weight(i, c) * values(i, c) - (taken.data == nullptr ? 0.0 : taken(i, c));
        });
  }

  std::vector<ByColumn> dots(const std::vector<Vector>& x, const Vector& y) const override {
    std::vector<ByColumn> products;
    for (std::size_t first = 0; first < x.size(); first += vectorsOfDots) {
      const int count = min(static_cast<int>(x.size() - first), vectorsOfDots);
      TermsOfDots terms{y.data(), width_};
      for (int j = 0; j < count; ++j) {
        terms.x[j] = x[first + j].data();
      }
      const double* sums = reduction_.take("Loxos::Device::dots", count * width_, terms);
      for (int j = 0; j < count; ++j) {
        products.push_back(byColumn(sums + startOf(j, width_)));
      }
    }
    return products;
  }

  ByColumn largest(const Vector& x, const Vector& units) const override {
    const Columns<double> values = of(x);
    const Columns<double> unit = of(units);
    return byColumn(reduction_.take<Fold::Largest>(
        "Loxos::Device::largest", width_, KOKKOS_LAMBDA(int i, int c) {
          return std::fabs(unit.data == nullptr ? values(i, c) : values(i, c) / unit(i, c));
        }));
  }

  ByColumn weightedSquares(const Vector& weights, const Vector& x) const override {
    const Columns<double> weight = of(weights);
    const Columns<double> values = of(x);
    return byColumn(reduction_.take(
        "Loxos::Device::norm", width_, KOKKOS_LAMBDA(int i, int c) {
          const double weighted = weight(i, c) * values(i, c);
          return weighted * weighted;
        }));
  }

  ByColumn scaledSquares(const ByColumn& factors, const Vector& x) const override {
    const ColumnValues factor(factors);
    const Columns<double> values = of(x);
    return byColumn(reduction_.take(
        "Loxos::Device::safeNorm", width_, KOKKOS_LAMBDA(int i, int c) {
          const double scaled = factor[c] * values(i, c);
          return scaled * scaled;
        }));
  }

  ByColumn reduce(const ByColumn& alpha, const Vector& image, const Vector& r,
                  const Vector& weights) const override {
    const ColumnValues alphas(alpha);
    const Columns<double> taken = of(image);
    const Columns<double> residual = of(r);
    const Columns<double> weight = of(weights);
    return byColumn(reduction_.take(
        "Loxos::Device::reduce", width_, KOKKOS_LAMBDA(int i, int c) {
          residual(i, c) -= multipleOf(alphas[c], taken(i, c));
          const double weighted = weight(i, c) * residual(i, c);
          return weighted * weighted;
        }));
  }

 private:
  /// The columns of x. Their data are null if x is empty.
  Columns<double> of(const Vector& x) const { return Vectors{x.data(), width_, Memory::Device}.columns(); }

  ByColumn byColumn(const double* results) const {
    ByColumn values{};
    std::copy_n(results, width_, values.begin());
    return values;
  }

  template <int Width>
  void multiplyAs(const Vector& x, const Vector& y) const {
    forTeamsOnDevice("Loxos::Device::multiply", A_.numRows(), lanesForRows(A_.numRows(), A_.numEntries()),
                     TeamProduct<double, Width, StoredRow>{A_.rows(), x.data(), {y.data()}});
  }

  PlacedMatrix A_;
  int width_;
  DeviceReduction reduction_;
};

}  // namespace

std::shared_ptr<const VectorKernels> deviceVectorKernels(const PlacedMatrix& A, int width) {
  return std::make_shared<DeviceVectorKernels>(A, width);
}

}  // namespace Loxos::Details
