#include "support/CoreFixtures.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "base/Text.hpp"

namespace Loxos::Testing {

Rows::Rows(long long size, const RowFiller& fillRow, MPI_Comm comm) : comm(comm), size(size) {
  int rank = 0;
  int numRanks = 0;
  MPI_Comm_rank(comm, &rank);
  MPI_Comm_size(comm, &numRanks);
  first = size * rank / numRanks;
  for (long long id = first; id < size * (rank + 1) / numRanks; ++id) {
    StencilRow row;
    fillRow(id, row);
    for (const auto& [column, value] : row) {
      columns.push_back(column);
      values.push_back(value);
    }
    offsets.push_back(static_cast<std::int64_t>(columns.size()));
  }
}

Values Rows::vector(const std::function<double(long long)>& entry) const {
  Values x(numOwned());
  for (std::int64_t i = 0; i < numOwned(); ++i) {
    x[i] = entry(first + i);
  }
  return x;
}

Values Rows::noise(int seed) const {
  return vector([=](long long id) { return noiseAt(seed, id, 1000); });
}

Values Rows::times(const Values& x) const {
  Values whole(size, 0.0);
  std::copy(x.begin(), x.end(), whole.begin() + first);
  MPI_Allreduce(MPI_IN_PLACE, whole.data(), static_cast<int>(size), MPI_DOUBLE, MPI_SUM, comm);
  Values y(x.size(), 0.0);
  for (std::int64_t i = 0; i < numOwned(); ++i) {
    for (auto k = offsets[i]; k < offsets[i + 1]; ++k) {
      y[i] += values[k] * whole[columns[k]];
    }
  }
  return y;
}

double Rows::dot(const Values& x, const Values& y) const {
  double sum = std::inner_product(x.begin(), x.end(), y.begin(), 0.0);
  MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, comm);
  return sum;
}

double Rows::distance(const Values& x, const Values& y) const {
  Values gap(x.size());
  std::transform(x.begin(), x.end(), y.begin(), gap.begin(), std::minus<>());
  return std::sqrt(dot(gap, gap) / dot(y, y));
}

Values Rows::smoothAndRough() const {
  return vector([&](long long id) {
    return std::sin(3.0 * static_cast<double>(id) / static_cast<double>(size)) + 0.1 * noiseAt(8, id);
  });
}

Values Rows::consistentRightHandSide() const {
  return times(vector([&](long long id) {
    double diagonal = 0;
    for (auto k = offsets[id - first]; k < offsets[id - first + 1]; ++k) {
      diagonal += columns[k] == id ? values[k] : 0.0;
    }
    return noiseAt(0, id, 1000) / diagonal;
  }));
}

Rows galleryRows(const GalleryChoice& choice, const RowFiller& change, MPI_Comm comm) {
  const Tools::GalleryProblem problem = Tools::galleryProblem(choice);
  const auto fillRow = [&](long long id, StencilRow& row) {
    problem.fillRow(id, row);
    if (change) {
      change(id, row);
    }
  };
  return {problem.numRows, fillRow, comm};
}

void check(int status) {
  if (status == LOXOS_BAD_INPUT) {
    throw Error(loxos_error_message());
  }
  if (status != LOXOS_SUCCESS) {
    throw std::logic_error(loxos_error_message());
  }
}

CSolver::CSolver(MPI_Comm comm) {
  loxos_solver* solver = nullptr;
  check(loxos_create(comm, &solver));
  solver_.reset(solver, loxos_destroy);
}

CSolver::CSolver(const Rows& A, const Parameters& parameters, const std::vector<Values>& nearNull)
    : CSolver(A.comm) {
  for (const auto& [name, value] : parameters) {
    check(loxos_set_parameter(raw(), name, value));
  }
  setUp(A, nearNull);
}

CSolver& CSolver::setUp(const Rows& A, const std::vector<Values>& nearNull) {
  check(loxos_set_matrix_i64(raw(), A.numOwned(), A.offsets.data(), A.columns.data(), A.values.data()));
  Values block;
  for (const Values& vector : nearNull) {
    block.insert(block.end(), vector.begin(), vector.end());
  }
  check(loxos_set_near_null_vectors(raw(), static_cast<int>(nearNull.size()), block.data(), A.numOwned()));
  check(loxos_setup(raw()));
  AllowFactorisation::check(static_cast<int>(figure("strategy")) == LOXOS_STRATEGY_DIRECT,
                            parameter("strategy") == "direct");
  return *this;
}

Values CSolver::apply(const Values& x) const {
  Values y(x.size());
  check(loxos_apply(raw(), 1, x.data(), 0, y.data(), 0));
  return y;
}

CSolver::Solution CSolver::attempt(const Values& b, double tolerance, int mostIterations) const {
  Solution solution{{}, Values(b.size(), 0.0), ""};
  const int status =
      loxos_solve(raw(), 1, b.data(), 0, solution.x.data(), 0, tolerance, mostIterations, &solution);
  check(status == LOXOS_NOT_CONVERGED ? LOXOS_SUCCESS : status);
  EXPECT_EQ(solution.converged, status == LOXOS_SUCCESS ? 1 : 0);
  solution.message = status == LOXOS_SUCCESS ? "" : loxos_error_message();
  return solution;
}

CSolver::Solution CSolver::solve(const Values& b, double tolerance) const {
  Solution solution = attempt(b, tolerance);
  if (solution.converged == 0) {
    throw NotConverged(solution.message);
  }
  return solution;
}

double CSolver::figure(const char* name) const {
  double value = NAN;
  check(loxos_get_summary_value(raw(), name, &value));
  return value;
}

std::string CSolver::parameter(const std::string& wanted) const {
  const char* name = "";
  const char* value = nullptr;
  const char* meaning = nullptr;
  for (int index = 0; name != nullptr && name != wanted; ++index) {
    check(loxos_get_parameter(raw(), index, &name, &value, &meaning));
  }
  return value != nullptr ? value : "";
}

std::string CSolver::table() const {
  const char* text = nullptr;
  check(loxos_get_summary_text(raw(), &text));
  return text;
}

int iterationsToSolve(const Rows& A, const CSolver& M, const Values& b, double tolerance) {
  constexpr int mostIterations = 300;
  const auto plus = [](Values y, double factor, const Values& x) {
    std::transform(y.begin(), y.end(), x.begin(), y.begin(),
                   [=](double u, double v) { return u + factor * v; });
    return y;
  };
  const auto relative = [&, scale = A.dot(b, b)](const Values& r) { return std::sqrt(A.dot(r, r) / scale); };
  Values x(b.size(), 0.0);
  Values p = x;
  Values r = b;
  int done = 0;
  for (double slope = 1; relative(r) > tolerance && done < mostIterations; ++done) {
    const Values z = M.apply(r);
    const double before = std::exchange(slope, A.dot(r, z));
    p = plus(z, slope / before, p);
    const Values Ap = A.times(p);
    const double length = slope / A.dot(p, Ap);
    x = plus(x, length, p);
    r = plus(r, -length, Ap);
  }
  if (const double residual = relative(plus(b, -1, A.times(x))); !(residual <= 1.1 * tolerance)) {
    throw NotConverged(concat("the residual is ", residual, " after ", done, " iterations"));
  }
  return done;
}

int iterationsToSolve(const Rows& A, const CSolver& M) {
  return iterationsToSolve(A, M, A.consistentRightHandSide());
}

int iterationsToSolve(const Rows& A) {
  return iterationsToSolve(A, CSolver(A));
}

int iterationsToTheSolution(const Rows& A, const CSolver& M) {
  const CSolver::Solution solution = M.solve(A.times(A.smoothAndRough()));
  if (const double error = A.distance(solution.x, A.smoothAndRough()); !(error <= 1e-4)) {
    throw NotConverged(concat("the error is ", error, ", and is estimated as ", solution.estimated_error));
  }
  return solution.iterations;
}

void expectHonestPrediction(const Rows& A, const CSolver& M) {
  const CSolver::Solution result = M.attempt(A.noise(0), 1e-8, 5000);
  EXPECT_EQ(result.converged, 1) << result.message;
  const double ratio = M.figure("predicted_iterations") / result.iterations;
  if (M.figure("prediction_is_lower_bound") == 1) {
    expectPhrases(M.table(), {"at least", "Convergence is poor"});
    EXPECT_LE(ratio, 1);
  } else {
    EXPECT_NEAR(std::log2(ratio), 0, 1);
  }
}

void expectSymmetricPositive(const Rows& A, const CSolver& M, double conditionNumber) {
  const Values x = A.noise(1);
  const Values y = A.noise(2);
  const Values Mx = M.apply(x);
  const Values My = M.apply(y);
  EXPECT_GT(A.dot(x, Mx), 0);
  EXPECT_GT(A.dot(y, My), 0);
  EXPECT_NEAR(A.dot(x, My), A.dot(y, Mx), 1e-16 * conditionNumber * std::sqrt(A.dot(x, Mx) * A.dot(y, My)));
  EXPECT_EQ(M.figure("is_symmetric"), 1);
}

}  // namespace Loxos::Testing
