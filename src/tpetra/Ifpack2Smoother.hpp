#pragma once

#include <Ifpack2_Factory.hpp>

#include "solve/Smoothers.hpp"
#include "tpetra/ToTpetra.hpp"

namespace Loxos::Details {

/// Richardson steps with any Ifpack2 preconditioner, built on the level's scaled matrix.
template <class Scalar, class LO, class GO, class Node>
class Ifpack2Smoother : public Smoother {
  using RowMatrix = Tpetra::RowMatrix<Scalar, LO, GO, Node>;
  using Map = Tpetra::Map<LO, GO, Node>;

 public:
  /// Throws Loxos::Error unless Ifpack2 knows the name and takes the parameters.
  static auto create(const std::string& name, const Teuchos::ParameterList& parameters,
                     const Teuchos::RCP<const RowMatrix>& A) {
    try {
      auto inverse = Ifpack2::Factory::create<RowMatrix>(name, A);
      inverse->setParameters(Teuchos::ParameterList(parameters));
      return inverse;
    } catch (const std::exception& error) {
      throw Error(concat("Loxos: \"smoother: type\" is \"", name,
                         "\". Allowed are \"Gauss-Seidel\", \"symmetric Gauss-Seidel\", \"Chebyshev\" and "
                         "Ifpack2's preconditioners with their "
                         "\"smoother: params\". Ifpack2 says: ",
                         gistOf(error)));
    }
  }

  Ifpack2Smoother(const Level& level, const LevelOperator& A, const SmootherSettings& settings,
                  const Teuchos::ParameterList& parameters,
                  const Teuchos::RCP<const Teuchos::Comm<int>>& comm)
      : A_(A),
        sweeps_(settings.sweeps),
        map_(mapOf<Map>(level.partition(), comm)),
        in_(map_, 1),
        out_(map_, 1),
        staging_(uninitialized<double>("Loxos::Ifpack2::staging", level.numRows())),
        hostStaging_(Kokkos::create_mirror_view(staging_)),
        inverse_(create(settings.type, parameters,
                        toTpetra<Tpetra::CrsMatrix<Scalar, LO, GO, Node>>(level.A, map_, map_, {}, {}))) {
    std::string failure;
    try {
      inverse_->initialize();
      inverse_->compute();
    } catch (const std::exception& error) {
      failure = concat("Loxos: the smoother \"", settings.type, "\" could not be built: ", gistOf(error));
    }
    level.comm().raiseIfAny(failure);
  }

  void reserve(int width) override { residual_.reserve(A_.numPositions(), width); }

  Iterate before(Vectors b, Vectors x) override {
    applyInverse(b, x);
    for (int sweep = 1; sweep < sweeps_; ++sweep) {
      step(b, x);
    }
    return Iterate::Any;
  }

  void after(Vectors b, Vectors x) override {
    for (int sweep = 0; sweep < sweeps_; ++sweep) {
      step(b, x);
    }
  }

 private:
  void step(Vectors b, Vectors x) {
    const Vectors r = residual_(1);
    A_.residual(1, b, 1, x, r);
    applyInverse(r, r);
    combine(A_.numPositions(), 1, r, 1, x);
  }

  void applyInverse(Vectors from, Vectors to) {
    toRowOrder(A_.order(), 1, nullptr, from, 0, {staging_.data(), 0, 1});
    updateMirror(hostStaging_, staging_);
    std::copy_n(hostStaging_.data(), staging_.size(),
                in_.getLocalViewHost(Tpetra::Access::OverwriteAll).data());
    out_.putScalar(0);
    inverse_->apply(in_, out_);
    std::copy_n(out_.getLocalViewHost(Tpetra::Access::ReadOnly).data(), staging_.size(), hostStaging_.data());
    updateFromMirror(staging_, hostStaging_);
    toSweepOrder(A_.order(), 1, nullptr, {staging_.data(), 0, 1}, to);
  }

  const LevelOperator& A_;
  int sweeps_;
  Teuchos::RCP<const Map> map_;
  Tpetra::MultiVector<Scalar, LO, GO, Node> in_;
  Tpetra::MultiVector<Scalar, LO, GO, Node> out_;
  Workspace residual_;
  Array<double> staging_;
  Array<double>::HostMirror hostStaging_;
  Teuchos::RCP<Ifpack2::Preconditioner<Scalar, LO, GO, Node>> inverse_;
};

}  // namespace Loxos::Details
