#include <BelosTypes.hpp>
#include <Teuchos_StandardParameterEntryValidators.hpp>
#include <iostream>

#include "solve/Loxos_Details_FlexibleCG.hpp"

namespace Loxos::Details {
namespace {

template <class From, class To>
void convertEntries(Teuchos::ParameterList& list) {
  for (auto entry = list.begin(); entry != list.end(); ++entry) {
    if (const std::string& name = list.name(entry); list.isType<From>(name)) {
      list.getEntry(name).setValue(static_cast<To>(list.get<From>(name)));
    }
  }
}

/// Belos takes some entries in two types or under two names. This leaves one form of each.
Teuchos::ParameterList inPlainForm(Teuchos::ParameterList list) {
  convertEntries<Belos::MsgType, int>(list);
  convertEntries<Belos::OutputType, int>(list);
  convertEntries<float, double>(list);
  if (!list.isParameter("Implicit Residual Scaling") && list.isType<std::string>("Residual Scaling")) {
    list.set("Implicit Residual Scaling", std::string(list.get<std::string>("Residual Scaling")));
  }
  return list;
}

}  // namespace

Teuchos::RCP<Teuchos::ParameterList> flexibleCGParameters() {
  auto list = Teuchos::parameterList("Flexible CG");
  const auto scalings = Teuchos::rcp(new Teuchos::StringValidator(Teuchos::tuple<std::string>(
      "Norm of Initial Residual", "Norm of Preconditioned Initial Residual", "Norm of RHS",
      "Norm of Right-Hand Side", "None", "Norm of Full Initial Residual",
      "Norm of Full Preconditioned Initial Residual", "Norm of Full Scaled Initial Residual",
      "Norm of Full Scaled Preconditioned Initial Residual")));
  Teuchos::setDoubleParameter("Convergence Tolerance", 1e-8, "The scaled residual to reach.", list.get());
  list->set("Maximum Iterations", 1000, "For each right-hand side.");
  list->set("Num Blocks", 1, "The earlier directions that a new one is made orthogonal to.");
  list->set("Implicit Residual Scaling", "Norm of Initial Residual", "What the residual norm is divided by.",
            scalings);
  list->set("Residual Scaling", "Norm of Initial Residual", "An older name of Implicit Residual Scaling.",
            scalings);
  list->set("Verbosity", static_cast<int>(Belos::Errors), "A sum of Belos::MsgType.");
  list->set("Output Frequency", -1, "Iterations between lines of Belos::StatusTestDetails.");
  list->set("Output Stream", Teuchos::rcpFromRef<std::ostream>(std::cout), "Where rank 0 prints.");
  list->set("Show Maximum Residual Norm Only", false, "Those lines show only the worst right-hand side.");
  const char* unused = "Accepted so that a list for Belos's CG can be kept; it has no effect.";
  list->set("Output Style", static_cast<int>(Belos::General), unused);
  list->set("Timer Label", "Belos", unused);
  list->set("Block Size", 1, unused)
      .set("Adaptive Block Size", true, unused)
      .set("Deflation Quorum", 1, unused);
  list->set("Assert Positive Definiteness", true, unused).set("Estimate Condition Number", false, unused);
  list->set("Use Single Reduction", false, unused)
      .set("Fold Convergence Detection Into Allreduce", false, unused);
  list->set("Orthogonalization", "ICGS", unused).set("Residual Norm", "TwoNorm", unused);
  Teuchos::setDoubleParameter("Orthogonalization Constant", -1, unused, list.get());
  return list;
}

Teuchos::RCP<Teuchos::ParameterList> flexibleCGParameters(const Teuchos::ParameterList& current,
                                                          const Teuchos::ParameterList& given) {
  auto merged = Teuchos::parameterList(current);
  merged->setParameters(inPlainForm(given));
  merged->validateParametersAndSetDefaults(*flexibleCGParameters());
  return merged;
}

}  // namespace Loxos::Details
