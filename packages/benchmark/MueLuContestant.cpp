#include <MueLu_CreateTpetraPreconditioner.hpp>

#include "benchmark/Contestant.hpp"

namespace Loxos::Tools {
namespace {

class MueLuContestant : public BelosContestant {
 public:
  explicit MueLuContestant(std::string setting) : setting_(std::move(setting)) {}

  void setUp() override {
    Teuchos::ParameterList list = parameters();
    M_ = MueLu::CreateTpetraPreconditioner(Teuchos::RCP<Operator>(matrix()), list);
  }
  double operatorComplexity() const override { return M_->GetHierarchy()->GetOperatorComplexity(); }

 private:
  Teuchos::RCP<const Operator> preconditioner() const override { return M_; }

  Teuchos::ParameterList parameters() const {
    Teuchos::ParameterList list;
    list.set("verbosity", "none")
        .set("problem: symmetric", hints().isSymmetric)
        .set("number of equations", hints().numEquations);
    if (!hints().rigidBodyModes.is_null()) {
      list.sublist("user data").set("Nullspace", hints().rigidBodyModes);
    }
    if (setting_ == "dropping") {
      list.set("aggregation: drop tol", 0.1);
    } else if (setting_ == "Chebyshev") {
      list.set("smoother: type", "CHEBYSHEV").sublist("smoother: params").set("chebyshev: degree", 2);
    } else if (setting_ == "W-cycle") {
      list.set("cycle type", "W");
    } else if (setting_ == "energy minimisation") {
      list.set("multigrid algorithm", "emin");
    }
    // Its default, KLU2, is silently wrong on several ranks in Debian's Trilinos 13.2.
    if (matrix()->getComm()->getSize() > 1) {
      list.set("coarse: max size", 40).set("coarse: type", "RELAXATION");
      list.sublist("coarse: params")
          .set("relaxation: type", "Symmetric Gauss-Seidel")
          .set("relaxation: sweeps", 30);
    }
    return list;
  }

  std::string setting_;
  Teuchos::RCP<MueLu::TpetraOperator<double, Map::local_ordinal_type, GlobalOrdinal, Map::node_type>> M_;
};

}  // namespace

std::unique_ptr<Contestant> makeMueLu(const std::string& setting) {
  return std::make_unique<MueLuContestant>(setting);
}

}  // namespace Loxos::Tools
