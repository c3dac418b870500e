#pragma once

#include <gtest/gtest.h>
#include <functional>
#include <stdexcept>
#include <string>

#include "Loxos_Error.hpp"
#include "gallery/Problems.hpp"

// For all tests. Suites named Serial* run on one rank. The others run on several, where an ASSERT that only
// some ranks fail would hang the rest, so they use EXPECT.
namespace Loxos::Testing {

using RowFiller = std::function<void(long long, Tools::StencilRow&)>;

/// Every helper that returns an iteration count throws this, on all ranks, unless the true residual shows
/// that the solve converged. A failure can then never pass for a small count, or compare equal to another
/// failure.
struct NotConverged : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// A factorisation takes one iteration at a complexity of one, and so would pass any bound that is meant for
/// multigrid. The helpers therefore refuse one, unless "strategy" asks for it or an object of this class
/// lives.
class AllowFactorisation {
 public:
  AllowFactorisation() { ++numAlive; }
  ~AllowFactorisation() { --numAlive; }
  AllowFactorisation(const AllowFactorisation&) = delete;
  AllowFactorisation& operator=(const AllowFactorisation&) = delete;

  /// Fails the test if the solver has factorised without leave.
  static void check(bool hasFactorised, bool wasAskedTo) {
    EXPECT_TRUE(!hasFactorised || wasAskedTo || numAlive > 0)
        << "the solver factorised in a test of multigrid";
  }

 private:
  static inline int numAlive = 0;
};

/// The call must throw Loxos::Error, with all of the phrases in its message.
void expectError(const std::function<void()>& call, std::initializer_list<std::string> phrases);
void expectPhrases(const std::string& text, std::initializer_list<std::string> phrases);

double sumOverRanks(double value);

/// Makes the row sum to zero.
void makeNeumann(long long id, Tools::StencilRow& row);

/// A weighted graph Laplacian with random reach, signs and shift. Its rows are unsorted and repeat entries,
/// and for even seeds they hold residues of rounding whose mirror images are missing.
std::vector<Tools::StencilRow> randomDefiniteRows(int seed);

/// Fails if any rank does, or if no test is selected. Ranks other than the first print only failures.
int runTests(int argc, char** argv);

}  // namespace Loxos::Testing
