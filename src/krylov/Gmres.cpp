#include <cmath>
#include <tuple>

#include "krylov/Arnoldi.hpp"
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

class Gmres : public KrylovMethod {
 public:
  explicit Gmres(const KrylovStart& start)
      : space_(start.space),
        arnoldi_(start.system, start.space, start.weights, start.projectOntoRange, Arnoldi::Purpose::Solve) {
    residuals_ = arnoldi_.add(start.r, start.preconditioned).back();
    for (int c = 0; c < space_.width(); ++c) {
      problems_[c] = HessenbergProblem(residuals_[c]);
    }
  }

  void step() override {
    const Arnoldi::Coefficients column = arnoldi_.extend();
    for (int c = 0; c < space_.width(); ++c) {
      states_[c] = state(c) == State::Running ? extend(c, column) : state(c);
    }
    ++steps_;
  }

  void addSolution(const ByColumn& factor, const Vector& x) const override {
    std::vector<ByColumn> coefficients(arnoldi_.directions().size());
    for (int c = 0; c < space_.width(); ++c) {
      const std::vector<double> y = problems_[c].solution();
      for (std::size_t j = 0; j < y.size(); ++j) {
        coefficients[j][c] = factor[c] * y[j];
      }
    }
    space_.addCombination(coefficients, arnoldi_.directions(), x);
  }

  std::vector<std::complex<double>> ritzValues(int column) const override {
    return hessenbergEigenvalues(problems_[column].columns());
  }

  const Vector& direction() const override { return arnoldi_.directions().back(); }
  Vector scratch() const override { return space_.create(); }

 private:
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

  const VectorSpace& space_;
  Arnoldi arnoldi_;
  std::array<HessenbergProblem, blockWidth> problems_;
};

}  // namespace

std::unique_ptr<KrylovMethod> startGmres(const KrylovStart& start) {
  return std::make_unique<Gmres>(start);
}

}  // namespace Loxos::Details
