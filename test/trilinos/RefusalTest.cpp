#include "support/Fixtures.hpp"

namespace Loxos::Testing {
namespace {

/// The object must refuse the matrix, and then work with a good one.
void expectRefused(const RCP<CrsMatrix>& A, std::initializer_list<std::string> phrases) {
  const auto M = Teuchos::rcp(new DefaultPreconditioner(A));
  expectError([&] { M->compute(); }, phrases);
  EXPECT_FALSE(M->isComputed());
  const auto good = model("fe-22", 20);
  M->setMatrix(good);
  M->compute();
  EXPECT_TRUE(solve(good, M).converged);
}

/// Row 390 of 400 belongs to the last rank.
RCP<CrsMatrix> withRow390(const std::function<void(RowEntries&)>& change) {
  return alteredModel({"poisson2d", 20},
                      [&](long long id, RowEntries& row) { id == 390 ? change(row) : void(); });
}

TEST(Refusal, NaNAndInf) {
  for (const double value : {NAN, INFINITY}) {
    expectRefused(withRow390([&](RowEntries& row) { row[0].second = value; }),
                  {"NaN or Inf", "global row 390", "Check"});
  }
}

TEST(Refusal, AnEmptyRowOrAZeroDiagonal) {
  expectRefused(withRow390([](RowEntries& row) { row.clear(); }), {"is empty", "global row 390", "Put 1"});
  expectRefused(withRow390([](RowEntries& row) { row.emplace_back(390, -4.0); }),
                {"zero diagonal", "global row 390"});
}

TEST(Refusal, DiagonalsOfMixedSign) {
  expectRefused(withRow390([](RowEntries& row) { row.emplace_back(390, -8.0); }),
                {"mixed signs", "global row 390", "flip"});
}

TEST(Refusal, OneTriangle) {
  expectRefused(alteredModel({"poisson2d", 20},
                             [](long long id, RowEntries& row) {
                               row.erase(std::remove_if(row.begin(), row.end(),
                                                        [&](const auto& entry) { return entry.first > id; }),
                                         row.end());
                             }),
                {"one triangle", "\"general\" to \"symmetric\""});
}

TEST(Refusal, NotSquareNotFillCompleteOrNull) {
  const auto rows = Teuchos::rcp(new const Map(6, 0, world()));
  expectRefused(assembleMatrix(rows, Teuchos::rcp(new const Map(9, 0, world())),
                               [](long long id, RowEntries& row) {
                                 row = {{id, 1.0}};
                               }),
                {"not square", "6 rows and 9 columns"});
  const auto open = model("fe-22", 10);
  open->resumeFill();
  expectRefused(open, {"not fill-complete", "fillComplete()"});
  expectRefused(Teuchos::null, {"null", "setMatrix"});
}

TEST(Refusal, AnIndefiniteMatrix) {
  for (const double shift : {-0.05, -1.0, -3.5}) {
    expectRefused(
        alteredModel({"poisson2d", 40}, [&](long long id, RowEntries& row) { row.emplace_back(id, shift); }),
        {"indefinite"});
  }
}

TEST(Refusal, AnInconsistentSingularSystemDoesNotConverge) {
  const auto A = alteredModel({"poisson2d", 30}, makeNeumann);
  const auto b = Teuchos::rcp(new MultiVector(A->getRangeMap(), 1));
  b->putScalar(1);
  for (const char* preset : {"preset=default", "preset=paper"}) {
    EXPECT_THROW(solve(A, createPreconditioner(A, with({preset})), b), NotConverged);
  }
}

TEST(Refusal, MisuseOfApplyAndTheAccessors) {
  const auto A = model("fe-22", 20);
  DefaultPreconditioner M(A);
  MultiVector x(A->getDomainMap(), 1);
  MultiVector shorter(Teuchos::rcp(new Map(399, 0, world())), 1);
  MultiVector shifted(Teuchos::rcp(new Map(400, 1, world())), 1);
  MultiVector wider(A->getDomainMap(), 2);
  expectError([&] { M.apply(x, x); }, {"before compute()"});
  M.compute();
  expectError([&] { M.apply(shorter, x); }, {"X is not on the matrix's map", "399"});
  expectError([&] { M.apply(x, shifted); }, {"Y is not on the matrix's map"});
  expectError([&] { M.apply(x, wider); }, {"1 columns", "2"});
  expectError([&] { M.getProlongator(M.getNumLevels() - 1); }, {"getProlongator()", "below"});
  M.apply(x, x);
  EXPECT_EQ(M.getNumApply(), 1);

  M.setInitialCoarsePoints(std::vector<GlobalOrdinal>(world()->getRank() == 0 ? 1 : 0, 400));
  expectError([&] { M.compute(); }, {"initial coarse point 400"});
  M.setInitialCoarsePoints({});
  M.setNearNullSpace(Teuchos::rcpFromRef(shorter));
  expectError([&] { M.compute(); }, {"near-null space is not on"});
  x.putScalar(NAN);
  M.setNearNullSpace(Teuchos::rcpFromRef(x));
  expectError([&] { M.compute(); }, {"near-null vector 0 holds NaN", "global row 0"});
}

}  // namespace
}  // namespace Loxos::Testing
