#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>

#include "loxos.h"
#include "support/Checks.hpp"
#include "support/Random.hpp"
#include "support/Ranks.hpp"

// For the tests of the core, which include no Trilinos header.
namespace Loxos::Testing {

using namespace Details;
using Tools::GalleryChoice;
using Tools::noiseAt;
using Tools::StencilRow;

/// A rank's part of a vector.
using Values = std::vector<double>;

/// The calls of operator new, which every View's allocation includes.
long long allocationsSoFar();

/// A matrix in even strips over the ranks, with its entries just as they were given.
struct Rows {
  Rows(long long size, const RowFiller& fillRow, MPI_Comm comm = MPI_COMM_WORLD);

  std::int64_t numOwned() const { return static_cast<std::int64_t>(offsets.size()) - 1; }
  Values vector(const std::function<double(long long)>& entry) const;
  Values noise(int seed) const;
  Values times(const Values& x) const;
  double dot(const Values& x, const Values& y) const;
  /// |x - y| / |y|
  double distance(const Values& x, const Values& y) const;
  /// A solution in which both kinds of error would show.
  Values smoothAndRough() const;
  /// A D^-1 times noise.
  Values consistentRightHandSide() const;

  MPI_Comm comm;
  long long size;
  long long first;
  std::vector<std::int64_t> offsets{0};
  std::vector<std::int64_t> columns;
  Values values;
};

/// A gallery problem after `change` has seen each row.
Rows galleryRows(const GalleryChoice& choice, const RowFiller& change = {}, MPI_Comm comm = MPI_COMM_WORLD);

/// Throws the C interface's last error, unless the status is success.
void check(int status);

/// The C interface, with its errors thrown.
class CSolver {
 public:
  using Parameters = std::vector<std::pair<const char*, const char*>>;

  explicit CSolver(MPI_Comm comm = MPI_COMM_WORLD);
  explicit CSolver(const Rows& A, const Parameters& parameters = {},
                   const std::vector<Values>& nearNull = {});

  CSolver& setUp(const Rows& A, const std::vector<Values>& nearNull = {});
  Values apply(const Values& x) const;
  struct Solution : loxos_result {
    Values x;
    std::string message;  ///< why it did not converge
  };
  /// By loxos_solve, whether or not that converges.
  Solution attempt(const Values& b, double tolerance = 1e-8, int mostIterations = 500) const;
  /// The same, but it throws NotConverged.
  Solution solve(const Values& b, double tolerance = 1e-8) const;
  double figure(const char* name) const;
  std::string parameter(const std::string& wanted) const;
  std::string table() const;
  loxos_solver* raw() const { return solver_.get(); }

 private:
  std::shared_ptr<loxos_solver> solver_;
};

/// Of the textbook's CG, with no restart, to that true residual. It throws NotConverged.
int iterationsToSolve(const Rows& A, const CSolver& M, const Values& b, double tolerance = 1e-8);
int iterationsToSolve(const Rows& A, const CSolver& M);
/// With a full setup and no parameter.
int iterationsToSolve(const Rows& A);

/// Of loxos_solve, for a known solution. It throws NotConverged unless the error is below 1e-4.
int iterationsToTheSolution(const Rows& A, const CSolver& M);

/// The solve must converge. Within a factor of two of its iterations for a random right-hand side, or a true
/// lower bound that is marked.
void expectHonestPrediction(const Rows& A, const CSolver& M);

/// Rounding alone leaves an asymmetry of up to 1e-16 times the condition number.
void expectSymmetricPositive(const Rows& A, const CSolver& M, double conditionNumber = 1e6);

}  // namespace Loxos::Testing
