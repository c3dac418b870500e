#pragma once

#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Teuchos_AbstractFactoryStd.hpp>
#include <Thyra_DefaultPreconditioner.hpp>
#include <Thyra_PreconditionerFactoryBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>

#include "Loxos_Preconditioner.hpp"

namespace Loxos {
namespace Details {

template <class Scalar, class LO, class GO, class Node>
class ThyraFactory : public Thyra::PreconditionerFactoryBase<Scalar> {
  using Inverse = Preconditioner<Scalar, LO, GO, Node>;
  using TpetraOp = Thyra::TpetraLinearOp<Scalar, LO, GO, Node>;
  using Source = Thyra::LinearOpSourceBase<Scalar>;

  /// It keeps its Loxos object from one matrix to the next, so that "reuse: type" works.
  struct Holder : Thyra::DefaultPreconditioner<Scalar> {
    Teuchos::RCP<Inverse> inverse = Teuchos::rcp(new Inverse);
    Teuchos::RCP<const Source> source;
  };

 public:
  bool isCompatible(const Source& source) const override { return !matrixOf(source).is_null(); }

  Teuchos::RCP<Thyra::PreconditionerBase<Scalar>> createPrec() const override {
    return Teuchos::rcp(new Holder);
  }

  void initializePrec(const Teuchos::RCP<const Source>& source,
                      Thyra::PreconditionerBase<Scalar>* preconditioner,
                      const Thyra::ESupportSolveUse /*use*/) const override {
    if (!isCompatible(*source)) {
      throw Error(
          "Loxos: the operator is not a Tpetra::RowMatrix. Wrap one with Thyra::createConstLinearOp().");
    }
    auto& holder = Teuchos::dyn_cast<Holder>(*preconditioner);
    holder.inverse->setParameters(parameters_.is_null() ? Teuchos::ParameterList() : *parameters_);
    holder.inverse->setMatrix(matrixOf(*source));
    holder.inverse->compute();
    holder.source = source;
    holder.initializeUnspecified(
        Teuchos::RCP<Thyra::LinearOpBase<Scalar>>(Thyra::tpetraLinearOp<Scalar, LO, GO, Node>(
            source->getOp()->domain(), source->getOp()->range(), holder.inverse)));
  }

  void uninitializePrec(Thyra::PreconditionerBase<Scalar>* preconditioner, Teuchos::RCP<const Source>* source,
                        Thyra::ESupportSolveUse* use) const override {
    auto& holder = Teuchos::dyn_cast<Holder>(*preconditioner);
    if (source != nullptr) {
      *source = holder.source;
    }
    if (use != nullptr) {
      *use = Thyra::SUPPORT_SOLVE_UNSPECIFIED;
    }
    holder.source = Teuchos::null;
    holder.uninitialize();
  }

  void setParameterList(const Teuchos::RCP<Teuchos::ParameterList>& parameters) override {
    Inverse().setParameters(*parameters);  // Stratimikos does not look inside the sublist
    parameters_ = parameters;
  }
  Teuchos::RCP<Teuchos::ParameterList> getNonconstParameterList() override { return parameters_; }
  Teuchos::RCP<const Teuchos::ParameterList> getParameterList() const override { return parameters_; }
  Teuchos::RCP<Teuchos::ParameterList> unsetParameterList() override {
    return std::exchange(parameters_, Teuchos::null);
  }
  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override {
    return Inverse().getValidParameters();
  }

  std::string description() const override { return "Loxos"; }

 private:
  static Teuchos::RCP<const typename Inverse::row_matrix_type> matrixOf(const Source& source) {
    const auto op = Teuchos::rcp_dynamic_cast<const TpetraOp>(source.getOp());
    return op.is_null() ? Teuchos::null
                        : Teuchos::rcp_dynamic_cast<const typename Inverse::row_matrix_type>(
                              op->getConstTpetraOperator());
  }

  Teuchos::RCP<Teuchos::ParameterList> parameters_;
};

}  // namespace Details

/// Makes "Loxos" a "Preconditioner Type" of a Stratimikos linear solver builder. It may be called again.
template <class LocalOrdinal = Tpetra::Map<>::local_ordinal_type,
          class GlobalOrdinal = Tpetra::Map<>::global_ordinal_type, class Node = Tpetra::Map<>::node_type>
void enableStratimikos(Stratimikos::DefaultLinearSolverBuilder& builder) {
  if (!builder.getValidParameters()->sublist("Preconditioner Types").isSublist("Loxos")) {
    using Factory = Details::ThyraFactory<double, LocalOrdinal, GlobalOrdinal, Node>;
    builder.setPreconditioningStrategyFactory(
        Teuchos::abstractFactoryStd<Thyra::PreconditionerFactoryBase<double>, Factory>(), "Loxos");
  }
}

}  // namespace Loxos
