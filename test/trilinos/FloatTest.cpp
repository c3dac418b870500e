#include <TpetraCore_config.h>

#include "Loxos_Preconditioner.hpp"

#ifndef HAVE_TPETRA_INST_FLOAT
#include <Tpetra_CrsMatrix_def.hpp>
#include <Tpetra_Details_getDiagCopyWithoutOffsets_def.hpp>
#include <Tpetra_Details_packCrsMatrix_def.hpp>
#include <Tpetra_Details_unpackCrsMatrixAndCombine_def.hpp>
#include <Tpetra_DistObject_def.hpp>
#include <Tpetra_LocalCrsMatrixOperator_def.hpp>
#include <Tpetra_MultiVector_def.hpp>
#include <Tpetra_RowMatrix_def.hpp>
#include <Tpetra_Vector_def.hpp>

#include "trilinos/PreconditionerMethods.hpp"

// Compiling all of Ifpack2 for float would take many minutes, so its smoothers are left out.
template <>
Teuchos::RCP<Ifpack2::Preconditioner<float>> Ifpack2::Factory::create(
    const std::string& /*type*/, const Teuchos::RCP<const Tpetra::RowMatrix<float>>& /*A*/) {
  throw std::runtime_error("Ifpack2 is not built for float");
}
#endif

#include <Tpetra_Core.hpp>

#include "Loxos_FlexibleCGSolMgr.hpp"
#include "support/Checks.hpp"

namespace Loxos::Testing {
namespace {

using Matrix = Tpetra::CrsMatrix<float>;
using Vectors = Tpetra::MultiVector<float>;
using Operator = Tpetra::Operator<float>;

Teuchos::RCP<Matrix> modelInFloat() {
  const Tools::GalleryProblem problem = Tools::galleryProblem({"fe-22", 48});
  const auto map =
      Teuchos::rcp(new const Tpetra::Map<>(problem.grid.numPoints(), 0, Tpetra::getDefaultComm()));
  auto A = Teuchos::rcp(new Matrix(map, 9));
  for (auto id = map->getMinGlobalIndex(); id <= map->getMaxGlobalIndex(); ++id) {
    Tools::StencilRow row;
    problem.fillRow(id, row);
    for (const auto& [column, value] : row) {
      A->insertGlobalValues(id, Teuchos::tuple<Matrix::global_ordinal_type>(column),
                            Teuchos::tuple<float>(value));
    }
  }
  A->fillComplete();
  return A;
}

TEST(Float, FlexibleCGSolvesToSinglePrecisionAndTheLevelsReadBack) {
  const auto A = modelInFloat();
  const auto M = createPreconditioner(A);
  Vectors solution(A->getDomainMap(), 2);
  solution.putScalar(1);
  const auto b = Teuchos::rcp(new Vectors(A->getRangeMap(), 2));
  const auto x = Teuchos::rcp(new Vectors(A->getDomainMap(), 2));
  M->getLevelMatrix(0)->apply(solution, *b);
  const auto problem = Teuchos::rcp(new Belos::LinearProblem<float, Vectors, Operator>(A, x, b));
  problem->setRightPrec(M);
  problem->setProblem();
  const auto parameters = Teuchos::parameterList();
  parameters->set("Convergence Tolerance", 1e-5F);
  FlexibleCGSolMgr<float, Vectors, Operator> solver(problem, parameters);
  EXPECT_EQ(solver.solve(), Belos::Converged);
  EXPECT_LE(solver.getNumIters(), 10);
  x->update(-1, solution, 1);
  EXPECT_LT(x->getVector(1)->normInf(), 1e-3);
}

}  // namespace
}  // namespace Loxos::Testing
