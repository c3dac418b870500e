// Electrons and ions that exchange heat, solved as one system and by Teko's blocks:
//   example_two_temperatures two_temperatures.xml
#include <Loxos_Stratimikos.hpp>
#include <Teko_StratimikosFactory.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Thyra_DefaultBlockedLinearOp.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_MultiVectorStdOps.hpp>
#include <iostream>

#include "diffusion.hpp"

namespace {

using ThyraOperator = Teuchos::RCP<const Thyra::LinearOpBase<double>>;
using Blocks = std::array<std::array<Teuchos::RCP<Matrix>, 2>, 2>;

/// The ions conduct a hundredth as well along the field, and each species loses `exchange` times its excess.
Blocks speciesBlocks(int n, double exchange) {
  const auto field = [](double, double) { return M_PI / 8; };
  const auto electrons = diffusionMatrix(n, field, 1e-4, exchange);
  const auto ions = diffusionMatrix(n, field, 1e-2, 100 * exchange);
  ions->resumeFill();
  ions->scale(0.01);
  ions->fillComplete();
  const auto map = electrons->getRowMap();
  const auto coupling = Teuchos::rcp(new Matrix(map, 1));
  for (Id row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
    coupling->insertGlobalValues(row, Teuchos::tuple(row), Teuchos::tuple(-exchange));
  }
  coupling->fillComplete();
  return {{{electrons, coupling}, {coupling, ions}}};
}

/// The two temperatures of a point are neighbouring unknowns, as "number of equations" expects.
ThyraOperator asOneMatrix(const Blocks& blocks) {
  const auto points = blocks[0][0]->getRowMap();
  const auto numOwned =
      static_cast<std::size_t>(points->getMaxGlobalIndex() - points->getMinGlobalIndex() + 1);
  const auto map =
      Teuchos::rcp(new Tpetra::Map<>(2 * points->getGlobalNumElements(), 2 * numOwned, 0, points->getComm()));
  const auto A = Teuchos::rcp(new Matrix(map, 10));
  for (Id row = map->getMinGlobalIndex(); row <= map->getMaxGlobalIndex(); ++row) {
    for (int species = 0; species < 2; ++species) {
      const Matrix& block = *blocks[row % 2][species];
      Matrix::local_inds_host_view_type columns;
      Matrix::values_host_view_type values;
      block.getLocalRowView(points->getLocalElement(row / 2), columns, values);
      for (std::size_t k = 0; k < columns.size(); ++k) {
        const Id column = 2 * block.getColMap()->getGlobalElement(columns(k)) + species;
        A->insertGlobalValues(row, 1, &values(k), &column);
      }
    }
  }
  A->fillComplete();
  return Thyra::createConstLinearOp(Teuchos::RCP<const Operator>(A));
}

ThyraOperator asBlocks(const Blocks& blocks) {
  const auto block = [&](int i, int j) {
    return Thyra::createConstLinearOp(Teuchos::RCP<const Operator>(blocks[i][j]));
  };
  return Thyra::block2x2<double>(block(0, 0), block(0, 1), block(1, 0), block(1, 1));
}

/// Returns the iterations for a uniform source, or 0 if the solve fails.
int iterationsWith(const std::string& preconditioner, const ThyraOperator& A, const std::string& file) {
  Stratimikos::DefaultLinearSolverBuilder builder;
  Loxos::enableStratimikos(builder);  // first, since Teko takes a copy of the builder
  Teko::addTekoToStratimikosBuilder(builder);
  const auto parameters = Teuchos::getParametersFromXmlFile(file);
  parameters->set("Preconditioner Type", preconditioner);
  builder.setParameterList(parameters);

  const auto b = Thyra::createMembers(A->range(), 1);
  const auto x = Thyra::createMembers(A->domain(), 1);
  Thyra::assign(b.ptr(), 1.0);
  Thyra::assign(x.ptr(), 0.0);
  const auto solver = Thyra::linearOpWithSolve(*builder.createLinearSolveStrategy(""), A);
  const auto status = Thyra::solve<double>(*solver, Thyra::NOTRANS, *b, x.ptr());
  return status.solveStatus == Thyra::SOLVE_STATUS_CONVERGED
             ? status.extraParameters->get<int>("Iteration Count")
             : 0;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard session(&argc, &argv);
  const std::string file = argc > 1 ? argv[1] : "two_temperatures.xml";
  bool hasFailed = false;
  for (const double exchange : {1e-6, 1e-3, 0.1}) {
    const Blocks blocks = speciesBlocks(96, exchange);
    const int together = iterationsWith("Loxos", asOneMatrix(blocks), file);
    const int apart = iterationsWith("Teko", asBlocks(blocks), file);
    hasFailed = hasFailed || together == 0 || apart == 0;
    if (Tpetra::getDefaultComm()->getRank() == 0) {
      std::cout << "exchange " << exchange << ": " << together << " iterations as one system, " << apart
                << " by blocks\n";
    }
  }
  return hasFailed ? 1 : 0;
}
