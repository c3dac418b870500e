#include <cmath>
#include <tuple>

#include "krylov/KrylovMethod.hpp"
#include "sparse/DenseEigenproblems.hpp"

namespace Loxos::Details {
namespace {

/// min |norm e_1 - H y| for a Hessenberg matrix H that grows by columns, by Givens rotations.
class HessenbergProblem {
 public:
  explicit HessenbergProblem(double norm = 0) : rotated_{norm} {}

  const std::vector<std::vector<double>>& columns() const { return columns_; }
  double residual() const { return std::fabs(rotated_.back()); }

  /// Returns false, and changes nothing, if the column depends on the others.
  bool append(const std::vector<double>& column) {
    std::vector<double> upper = column;
    const std::size_t k = columns_.size();
    for (std::size_t j = 0; j < k; ++j) {
      rotate(rotations_[j], upper[j], upper[j + 1]);
    }
    const double pivot = std::hypot(upper[k], upper[k + 1]);
    if (pivot == 0) {
      return false;
    }
    rotations_.emplace_back(upper[k] / pivot, upper[k + 1] / pivot);
    upper[k] = pivot;
    rotated_.push_back(0);
    rotate(rotations_[k], rotated_[k], rotated_[k + 1]);
    columns_.push_back(column);
    triangle_.push_back(upper);
    return true;
  }

  std::vector<double> solution() const {
    std::vector<double> y(rotated_.begin(), rotated_.end() - 1);
    for (std::size_t k = y.size(); k-- > 0;) {
      y[k] /= triangle_[k][k];
      for (std::size_t j = 0; j < k; ++j) {
        y[j] -= triangle_[k][j] * y[k];
      }
    }
    return y;
  }

 private:
  using Rotation = std::pair<double, double>;  ///< its cosine and sine

  static void rotate(const Rotation& by, double& a, double& b) {
    std::tie(a, b) = std::pair(by.first * a + by.second * b, by.first * b - by.second * a);
  }

  std::vector<std::vector<double>> columns_;
  std::vector<std::vector<double>> triangle_;
  std::vector<Rotation> rotations_;
  std::vector<double> rotated_;
};

ByColumn inversesOf(ByColumn values) {
  for (double& value : values) {
    value = value > 0 ? 1 / value : 0.0;
  }
  return values;
}

/// Arnoldi's method on W A M W^-1, for the weights W.
class Gmres : public KrylovMethod {
 public:
  explicit Gmres(const KrylovStart& start)
      : system_(start.system),
        space_(start.space),
        weights_(start.weights),
        projectOntoRange_(start.projectOntoRange),
        basis_{start.r} {
    residuals_ = space_.norm(weights_, start.r);
    space_.weigh(weights_, start.r);
    space_.combine({}, start.r, inversesOf(residuals_), start.r);
    if (start.preconditioned.size() > 0) {
      space_.combine({}, start.r, inversesOf(residuals_), directions_.emplace_back(start.preconditioned));
    }
    for (int c = 0; c < space_.width(); ++c) {
      problems_[c] = HessenbergProblem(residuals_[c]);
    }
  }

  void step() override {
    const Vector next = space_.create();
    if (steps_ > 0 || directions_.empty()) {
      directions_.push_back(space_.create());
      space_.unweigh(weights_, basis_.back(), next);
      system_.precondition(space_.view(next), space_.view(direction()));
    }
    space_.multiply(direction(), next);
    if (projectOntoRange_) {
      projectOntoRange_(space_.view(next));
    }
    // A M is near the identity, so taking that out first spares the orthogonalisation most cancellation.
    space_.weigh(weights_, next, basis_.back());
    std::vector<ByColumn> overlaps(basis_.size());
    overlaps.back() = allColumns(1);
    const ByColumn norms = orthogonalize(next, overlaps);
    overlaps.push_back(norms);
    space_.combine({}, next, inversesOf(norms), next);
    basis_.push_back(next);
    for (int c = 0; c < space_.width(); ++c) {
      states_[c] = state(c) == State::Running ? extend(c, overlaps) : state(c);
    }
    ++steps_;
  }

  void addSolution(const ByColumn& factor, const Vector& x) const override {
    std::vector<ByColumn> coefficients(directions_.size());
    for (int c = 0; c < space_.width(); ++c) {
      const std::vector<double> y = problems_[c].solution();
      for (std::size_t j = 0; j < y.size(); ++j) {
        coefficients[j][c] = factor[c] * y[j];
      }
    }
    space_.addCombination(coefficients, directions_, x);
  }

  std::vector<std::complex<double>> ritzValues(int column) const override {
    return hessenbergEigenvalues(problems_[column].columns());
  }

  const Vector& direction() const override { return directions_.back(); }
  Vector scratch() const override { return space_.create(); }

 private:
  /// Classical Gram-Schmidt, which takes few reductions. Adds to the overlaps, and returns the norms left.
  ByColumn orthogonalize(const Vector& v, std::vector<ByColumn>& overlaps) const {
    constexpr double safeShare = 0.01;  // of the squared norm: with less left, a digit is lost
    std::vector<Vector> withItself = basis_;
    withItself.push_back(v);
    ByColumn left{};
    for (int pass = 0, passes = 1; pass < passes; ++pass) {
      std::vector<ByColumn> products = space_.dots(withItself, v);
      const ByColumn before = left = products.back();
      products.pop_back();
      for (int c = 0; c < space_.width(); ++c) {
        for (std::size_t j = 0; j < products.size(); ++j) {
          overlaps[j][c] += products[j][c];
          left[c] -= products[j][c] * products[j][c];
          products[j][c] = -products[j][c];
        }
        passes = state(c) == State::Running && left[c] < safeShare * before[c] ? 2 : passes;
      }
      space_.addCombination(products, basis_, v);
    }
    left = space_.dots({v}, v).front();
    std::transform(left.begin(), left.end(), left.begin(), [](double square) { return std::sqrt(square); });
    return left;
  }

  State extend(int c, const std::vector<ByColumn>& overlaps) {
    std::vector<double> column(overlaps.size());
    std::transform(overlaps.begin(), overlaps.end(), column.begin(), [=](const ByColumn& h) { return h[c]; });
    if (!std::isfinite(column.back())) {
      return State::NotFinite;
    }
    if (residuals_[c] == 0 || !problems_[c].append(column)) {
      return State::Stopped;
    }
    residuals_[c] = problems_[c].residual();
    return State::Running;
  }

  const LinearSystem& system_;
  const VectorSpace& space_;
  Vector weights_;
  Projection projectOntoRange_;
  std::vector<Vector> basis_;
  std::vector<Vector> directions_;  ///< M W^-1 times the basis
  std::array<HessenbergProblem, blockWidth> problems_;
};

}  // namespace

std::unique_ptr<KrylovMethod> startGmres(const KrylovStart& start) {
  return std::make_unique<Gmres>(start);
}

}  // namespace Loxos::Details
