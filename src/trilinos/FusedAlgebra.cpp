#include <Teuchos_CommHelpers.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <optional>
#include <typeinfo>

#include "solve/Loxos_Details_BelosAlgebra.hpp"
#include "sparse/ColumnKernels.hpp"
#include "trilinos/HostAccess.hpp"

namespace Loxos::Details {
namespace {

/// CG's work on a CrsMatrix in host memory. Tpetra's kernels take twice the passes, and its product with
/// several columns is slower than with one at a time.
class FusedAlgebra : public TpetraAlgebra {
 public:
  using MV = Tpetra::MultiVector<double>;
  using CrsMatrix = Tpetra::CrsMatrix<double>;

  FusedAlgebra(const Problem& problem, const CrsMatrix& A) : TpetraAlgebra(problem), A_(A) {}

  /// Null unless applying the operator is no more than a product with its local rows.
  static const CrsMatrix* plainMatrixOf(const Problem& problem) {
    const Tpetra::Operator<double>& op = *problem.getOperator();
    if (!livesOnHost<MV::node_type> || typeid(problem) != typeid(Problem) ||
        typeid(op) != typeid(CrsMatrix)) {
      return nullptr;
    }
    const auto& A = dynamic_cast<const CrsMatrix&>(op);
    const auto rows = A.getRowMap();
    const bool isPlain = A.isFillComplete() && (rows->isDistributed() || rows->getComm()->getSize() == 1) &&
                         rows->isSameAs(*A.getRangeMap()) && rows->isSameAs(*A.getDomainMap()) &&
                         rows->isCompatible(*problem.getRHS()->getMap()) &&
                         rows->isCompatible(*problem.getLHS()->getMap());
    return isPlain ? &A : nullptr;
  }

  std::vector<Numbers> dots(const std::vector<Block>& x, const Block& y) override {
    const int width = widthOf(y);
    Numbers products;
    for (int c = 0; c < width; ++c) {
      for (const Block& block : x) {
        products.push_back(localDot(sizeOf(y), read(of(block), c).data(), read(of(y), c).data()));
      }
    }
    products = overRanks(products);
    std::vector<Numbers> byBlock(x.size());
    for (std::size_t k = 0; k < products.size(); ++k) {
      byBlock[k % x.size()].push_back(products[k]);
    }
    return byBlock;
  }

  Numbers multiplyWithEnergy(const Block& p, const Block& Ap) override {
    const MV& byColumn = withGhosts(of(p));
    std::vector<SearchDirection> directions(widthOf(p));
    for (int c = 0; c < widthOf(p); ++c) {
      directions[c] = {read(byColumn, c).data(), read(of(p), c).data(), write(of(Ap), c).data()};
    }
    const auto local = A_.getLocalMatrixDevice();
    using Offset = typename decltype(local.graph.row_map)::non_const_value_type;
    return overRanks(multiplyDirections<Offset>(
        {sizeOf(p), local.graph.row_map.data(), local.graph.entries.data(), local.values.data()},
        directions));
  }

  Numbers reduce(const Numbers& alpha, const Block& image, const Block& r) override {
    Numbers norms(widthOf(r));
    for (int c = 0; c < widthOf(r); ++c) {
      norms[c] = reduceResidual(sizeOf(r), alpha[c], read(of(image), c).data(), write(of(r), c).data());
    }
    norms = overRanks(norms);
    for (double& norm : norms) {
      norm = std::sqrt(norm);
    }
    return norms;
  }

  void advanceAndTurn(const Numbers& alpha, const Block& d, const Block& z, const Numbers& beta,
                      const Block& p) override {
    for (int c = 0; c < widthOf(p); ++c) {
      turnDirection(sizeOf(p), alpha[c], write(of(d), c).data(), read(of(z), c).data(), beta[c],
                    write(of(p), c).data());
    }
  }

 private:
  static int sizeOf(const Block& v) { return static_cast<int>(of(v).getLocalLength()); }
  static int widthOf(const Block& v) { return static_cast<int>(of(v).getNumVectors()); }

  // Both stay valid for as long as `v`, since the host has only one copy of it.
  static MV::dual_view_type::t_dev::const_type read(const MV& v, int column) {
    return v.getVector(column)->getLocalViewDevice(Tpetra::Access::ReadOnly);
  }
  static MV::dual_view_type::t_dev write(MV& v, int column) {
    return v.getVectorNonConst(column)->getLocalViewDevice(Tpetra::Access::ReadWrite);
  }

  Numbers overRanks(const Numbers& local) const {
    Numbers sums(local.size());
    Teuchos::reduceAll(*A_.getComm(), Teuchos::REDUCE_SUM, static_cast<int>(local.size()), local.data(),
                       sums.data());
    return sums;
  }

  const MV& withGhosts(const MV& p) {
    const auto importer = A_.getCrsGraph()->getImporter();
    if (importer.is_null()) {
      return p;  // NOLINT(bugprone-return-const-ref-from-parameter): no caller passes a temporary
    }
    if (!imported_ || imported_->getNumVectors() != p.getNumVectors()) {
      imported_.emplace(A_.getColMap(), p.getNumVectors(), false);
    }
    imported_->doImport(p, *importer, Tpetra::INSERT);
    return *imported_;
  }

  const CrsMatrix& A_;
  std::optional<MV> imported_;
};

}  // namespace

std::unique_ptr<ColumnAlgebra> algebraFor(const TpetraAlgebra::Problem& problem) {
  if (const auto* A = FusedAlgebra::plainMatrixOf(problem)) {
    return std::make_unique<FusedAlgebra>(problem, *A);
  }
  return std::make_unique<TpetraAlgebra>(problem);
}

}  // namespace Loxos::Details
