#include "support/HardMatrices.hpp"

namespace Loxos::Testing {
namespace {

Values transposedCycle(const CSolver& M, const Values& x) {
  Values y(x.size());
  check(loxos_apply_transposed(M.raw(), 1, x.data(), 0, y.data(), 0));
  return y;
}

/// y . M x must be x . M^T y, up to the rounding of the levels to single precision. At an interface between
/// ranks a sweep weights each row by its own sum, so there the two agree only nearly.
void expectTranspose(const Rows& A, const CSolver& M) {
  const Values x = A.noise(1);
  const Values y = A.noise(2);
  const Values forward = M.apply(x);
  const Values backward = transposedCycle(M, y);
  const double size = std::sqrt(A.dot(forward, forward) * A.dot(y, y));
  const double defect = std::fabs(A.dot(y, forward) - A.dot(x, backward)) / size;
  const double withoutTransposing = std::fabs(A.dot(y, forward) - A.dot(x, M.apply(y))) / size;
  EXPECT_LT(defect, 0.1 * withoutTransposing);
  if (static_cast<int>(M.figure("strategy")) == LOXOS_STRATEGY_DIRECT || A.numOwned() == A.size) {
    EXPECT_LT(defect, 2e-6);
  }
  EXPECT_NEAR(A.dot(y, M.apply(x)) / size, A.dot(y, forward) / size, 1e-12) << "M itself has changed";
}

void keepColumnsOfDirichletRows(long long id, StencilRow& row) {
  if (id < 40) {
    row = {{id, 1.0}};
  }
}

void scaleRow(long long id, StencilRow& row) {
  for (auto& entry : row) {
    entry.second *= 2 + noiseAt(1, id);
  }
}

TEST(Adjoint, TheTransposedCycleIsTheTransposeOfTheCycle) {
  const std::vector<std::pair<const char*, Rows>> matrices{
      {"kept columns", galleryRows({"fe-22", 40}, keepColumnsOfDirichletRows)},
      {"scaled rows", galleryRows({"fe-22", 40}, scaleRow)},
      {"advection", galleryRows({"recirculation", 40})},
      {"advection and kept columns", galleryRows({"upwind", 40}, keepColumnsOfDirichletRows)},
      {"multi-point fluxes", galleryRows({"cross-flux", 40})}};
  std::vector strategies{"plain", "rich"};
#ifdef LOXOS_TESTS_HAVE_MUMPS
  strategies.push_back("direct");
#endif
  for (const auto& [name, A] : matrices) {
    for (const char* strategy : strategies) {
      SCOPED_TRACE(concat(name, ", ", strategy));
      expectTranspose(A, CSolver(A, {{"strategy", strategy}}));
    }
  }
}

TEST(Adjoint, ItFollowsNewValues) {
  CSolver M(galleryRows({"recirculation", 40}));
  transposedCycle(M, galleryRows({"recirculation", 40}).noise(0));
  const Rows next = galleryRows({"recirculation", 40, std::nullopt, std::nullopt, std::nullopt, 11.0});
  ASSERT_EQ(M.setUp(next).figure("reused_setup"), 1);
  expectTranspose(next, M);
}

}  // namespace
}  // namespace Loxos::Testing
