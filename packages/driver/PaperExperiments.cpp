#include "driver/PaperExperiments.hpp"

#include "driver/Krylov.hpp"
#include "driver/PublishedTables.hpp"
#include "gallery/Gallery.hpp"
#include "io/Assembly.hpp"
#include "support/Numbers.hpp"

namespace Loxos::Tools {
namespace {

struct CsvRow {
  std::vector<std::string> fields;

  double real(std::size_t k) const { return parseReal(fields.at(k)).value(); }
  int whole(std::size_t k) const { return static_cast<int>(real(k)); }
};

std::vector<CsvRow> rowsAfterHeader(const char* csv) {
  std::istringstream lines(csv);
  std::vector<CsvRow> rows;
  std::string line;
  std::getline(lines, line);
  while (lines >> line) {
    std::istringstream fields(line);
    CsvRow& row = rows.emplace_back();
    for (std::string field; std::getline(fields, field, ',');) {
      row.fields.push_back(field);
    }
  }
  return rows;
}

Teuchos::RCP<CrsMatrix> matrixOf(const PaperProblem& problem, const TeuchosComm& comm) {
  return galleryMatrix(
      {problem.discretization, problem.size, parseAngle(problem.angle), parseReal(problem.epsilon)}, comm);
}

/// ||e_100||_A / ||e_99||_A for the cycle on A e = 0 from a random start.
double asymptoticRate(const CrsMatrix& A, const Operator& M) {
  const auto error = randomVectors(A.getDomainMap(), 1, 0);
  MultiVector image(A.getRangeMap(), 1);
  double norm = 0;
  for (int cycle = 0; cycle <= 100; ++cycle) {
    A.apply(*error, image);
    error->dot(image, Teuchos::arrayView(&norm, 1));
    norm = std::sqrt(norm);
    if (!(norm > 0)) {
      return norm;  // zero if the cycle is exact, and NaN if it is broken
    }
    M.apply(image, *error, Teuchos::NO_TRANS, -1 / norm, 1 / norm);
  }
  return norm;
}

}  // namespace

std::vector<TwoGridCell> twoGridCells() {
  std::vector<TwoGridCell> cells;
  for (const CsvRow& row : rowsAfterHeader(publishedTwoGrid)) {
    cells.push_back({{row.fields[0], row.fields[1], row.fields[3], row.whole(4)},
                     row.whole(2),
                     {row.real(5), row.real(6), row.real(7), NAN}});
  }
  return cells;
}

std::vector<TwoGridCell> isotropicCells() {
  // The paper gives one result for all three sizes, and does not name the discretisation.
  std::vector<TwoGridCell> cells;
  for (const char* discretization : {"fd", "fe"}) {
    for (const int size : {32, 64, 128}) {
      cells.push_back({{discretization, "1", "0", size}, 2, {0.28, 0.25, 1.6, NAN}});
    }
  }
  return cells;
}

std::vector<MultilevelCell> multilevelCells() {
  std::vector<MultilevelCell> cells;
  for (const CsvRow& row : rowsAfterHeader(publishedMultilevel)) {
    cells.push_back({{row.fields[0], row.fields[1], row.fields[2], row.whole(3)},
                     {row.whole(4), row.whole(5), row.real(6), row.real(7)}});
  }
  return cells;
}

TwoGridFigures runCell(const TwoGridCell& cell, Teuchos::ParameterList overrides, const TeuchosComm& comm) {
  overrides.get("preset", "paper two-grid");
  overrides.get("interpolation: caliber", cell.caliber);
  const auto A = matrixOf(cell.problem, comm);
  const auto M = createPreconditioner(A, overrides);
  const Summary& summary = M->getSummary();
  const double coarseRows = summary.levels.size() > 1 ? static_cast<double>(summary.levels[1].rows) : 0.0;
  return {asymptoticRate(*A, *M), coarseRows / static_cast<double>(summary.levels[0].rows),
          summary.operatorComplexity, summary.levels[0].compatibleRelaxationRate};
}

MultilevelFigures runCell(const MultilevelCell& cell, Teuchos::ParameterList overrides,
                          const TeuchosComm& comm) {
  overrides.get("preset", "paper");
  const auto A = matrixOf(cell.problem, comm);
  const auto M = createPreconditioner(A, overrides);
  MultiVector b(A->getRangeMap(), 1);
  MultiVector x(A->getDomainMap(), 1);
  A->apply(*randomVectors(A->getDomainMap(), 1, 0), b);
  const KrylovResult result = solveWithBelos(A, M, b, x, {KrylovMethod::FlexibleCG});
  const Summary& summary = M->getSummary();
  // A breakdown must not pass for a quick solve.
  return {M->getNumLevels(), result.converged ? result.iterations : KrylovPlan().maxIterations,
          summary.gridComplexity, summary.operatorComplexity};
}

}  // namespace Loxos::Tools
