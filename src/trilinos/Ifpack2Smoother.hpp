#pragma once

#include <Ifpack2_Factory.hpp>

#include "cycle/smoothers/Richardson.hpp"
#include "trilinos/LastParagraph.hpp"
#include "trilinos/SmootherParameters.hpp"
#include "trilinos/ToTpetra.hpp"

namespace Loxos::Details {

/// Throws Loxos::Error unless Ifpack2 knows the name and takes the parameters.
template <class RowMatrix>
auto createIfpack2(const std::string& type, const Teuchos::ParameterList& parameters,
                   const Teuchos::RCP<const RowMatrix>& A) {
  const Teuchos::ParameterList list = withMueLuDefaults(type, parameters);
  decltype(Ifpack2::Factory::create<RowMatrix>(type, A)) inverse;
  try {
    inverse = Ifpack2::Factory::create<RowMatrix>(type, A);
  } catch (const std::bad_alloc&) {
    throw;  // it may have hit this rank alone
  } catch (const std::exception& error) {
    throw Error(concat("Loxos: \"smoother: type\" is \"", type,
                       "\". Allowed are \"Gauss-Seidel\", \"symmetric Gauss-Seidel\", \"polynomial\" and "
                       "Ifpack2's preconditioners. Ifpack2 says: ",
                       lastParagraphOf(error)));
  }
  try {
    inverse->setParameters(list);
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const std::exception& error) {
    explainRefusal(parameters, type, lastParagraphOf(error));
  }
  rejectUnknownToIfpack2(parameters, list);
  return inverse;
}

/// Any Ifpack2 preconditioner, built on each level's scaled matrix.
template <class Scalar, class LO, class GO, class Node>
SmootherFactory ifpack2Smoother(
    const SmootherSettings& settings, const Teuchos::ParameterList& parameters,
    const Teuchos::RCP<const Tpetra::RowMatrix<Scalar, LO, GO, Node>>& userMatrix) {
  using RowMatrix = Tpetra::RowMatrix<Scalar, LO, GO, Node>;
  using Vector = Tpetra::MultiVector<Scalar, LO, GO, Node>;
  createIfpack2(settings.type, parameters, userMatrix);  // reports a mistake even if no level is smoothed
  return [settings, parameters, comm = userMatrix->getComm()](const ScaledMatrix& level,
                                                              const LevelOperator& A) {
    const auto map = mapOf<Tpetra::Map<LO, GO, Node>>(level.partition(), comm);
    const auto matrix = toTpetra<Tpetra::CrsMatrix<Scalar, LO, GO, Node>>(level.A, map, map);
    decltype(createIfpack2<RowMatrix>(settings.type, parameters, matrix)) inverse;
    std::string failure;
    try {
      inverse = createIfpack2<RowMatrix>(settings.type, parameters, matrix);
      inverse->initialize();
      inverse->compute();
    } catch (const std::exception& error) {
      failure =
          concat("Loxos: the smoother \"", settings.type, "\" could not be built: ", lastParagraphOf(error));
    }
    level.comm().raiseAfterLibrary(failure);
    const auto apply = [inverse, in = Teuchos::rcp(new Vector(map, 1)),
                        out = Teuchos::rcp(new Vector(map, 1))](double* values) {
      setColumn(*in, 0, values);
      out->putScalar(0);
      inverse->apply(*in, *out);
      std::copy_n(columnOf(*out, 0).data(), out->getLocalLength(), values);
    };
    return richardsonSmoother(level, A, apply, settings);
  };
}

}  // namespace Loxos::Details
