#include <Thyra_PreconditionerFactoryHelpers.hpp>

#include "Loxos_Stratimikos.hpp"
#include "support/Fixtures.hpp"

namespace Loxos::Testing {
namespace {

auto factoryWith(const ParameterList& parameters) {
  Stratimikos::DefaultLinearSolverBuilder builder;
  enableStratimikos(builder);
  enableStratimikos(builder);
  const auto list = Teuchos::parameterList();
  list->set("Preconditioner Type", "Loxos").sublist("Preconditioner Types").set("Loxos", parameters);
  builder.setParameterList(list);
  return builder.createPreconditioningStrategy("");
}

TEST(Stratimikos, ItsSublistReachesLoxosAndReuseSurvivesANewMatrix) {
  const auto factory = factoryWith(with({"preset=paper two-grid", "reuse: type=interpolation"}));
  const auto preconditioner = factory->createPrec();
  for (const bool isSecond : {false, true}) {
    Thyra::initializePrec(*factory, Thyra::createConstLinearOp(RCP<const Operator>(model("fe-22", 30))),
                          preconditioner.ptr());
    const auto M = Teuchos::rcp_dynamic_cast<const DefaultPreconditioner>(
        Thyra::TpetraOperatorVectorExtraction<double, int, GlobalOrdinal, Map::node_type>::
            getConstTpetraOperator(preconditioner->getUnspecifiedPrecOp()),
        true);
    EXPECT_EQ(M->getNumLevels(), 2);
    EXPECT_EQ(M->getSummary().reusedSetup, isSecond);
    factory->uninitializePrec(preconditioner.get());
  }
}

TEST(Stratimikos, ATypoInTheSublistIsAnError) {
  expectError([] { factoryWith(ParameterList().set("max level", 2)); }, {"Did you mean \"max levels\""});
}

}  // namespace
}  // namespace Loxos::Testing
