#include <Teuchos_CommHelpers.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <optional>
#include <typeinfo>

#include "solve/Loxos_Details_ColumnAlgebra.hpp"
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

  Numbers dots(const MV& u, const MV& v, const Columns& columns) override {
    Numbers products;
    for (const int c : columns) {
      products.push_back(localDot(sizeOf(u), read(u, c).data(), read(v, c).data()));
    }
    return overRanks(products);
  }

  Curvature multiply(const MV& p, MV& Ap, const MV& residual, const Columns& columns) override {
    const MV& byColumn = withGhosts(p);
    std::vector<SearchDirection> directions;
    for (const int c : columns) {
      directions.push_back(
          {read(byColumn, c).data(), read(p, c).data(), read(residual, c).data(), write(Ap, c).data()});
    }
    const auto local = A_.getLocalMatrixDevice();
    using Offset = typename decltype(local.graph.row_map)::non_const_value_type;
    multiplyDirections<Offset>(
        {sizeOf(p), local.graph.row_map.data(), local.graph.entries.data(), local.values.data()}, directions);
    Numbers both;
    for (const auto product : {&SearchDirection::energy, &SearchDirection::slope}) {
      for (const SearchDirection& direction : directions) {
        both.push_back(direction.*product);
      }
    }
    both = overRanks(both);
    const auto middle = both.begin() + static_cast<std::ptrdiff_t>(columns.size());
    return {{both.begin(), middle}, {middle, both.end()}};
  }

  Numbers step(const Numbers& lengths, const Numbers& units, const MV& p, const MV& Ap, MV& x, MV& residual,
               const Columns& columns) override {
    Numbers norms;
    for (std::size_t k = 0; k < columns.size(); ++k) {
      const int c = columns[k];
      norms.push_back(stepAlong(sizeOf(p), lengths[k], units[c], read(p, c).data(), read(Ap, c).data(),
                                write(x, c).data(), write(residual, c).data()));
    }
    norms = overRanks(norms);
    for (double& norm : norms) {
      norm = std::sqrt(norm);
    }
    return norms;
  }

 private:
  static int sizeOf(const MV& v) { return static_cast<int>(v.getLocalLength()); }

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
    if (!imported_) {
      imported_.emplace(A_.getColMap(), p.getNumVectors(), false);
    }
    imported_->doImport(p, *importer, Tpetra::INSERT);
    return *imported_;
  }

  const CrsMatrix& A_;
  std::optional<MV> imported_;
};

}  // namespace

std::unique_ptr<TpetraAlgebra> algebraFor(const TpetraAlgebra::Problem& problem) {
  if (const auto* A = FusedAlgebra::plainMatrixOf(problem)) {
    return std::make_unique<FusedAlgebra>(problem, *A);
  }
  return std::make_unique<TpetraAlgebra>(problem);
}

}  // namespace Loxos::Details
