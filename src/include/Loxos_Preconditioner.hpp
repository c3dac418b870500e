#pragma once

#include <Ifpack2_Details_CanChangeMatrix.hpp>
#include <Ifpack2_Preconditioner.hpp>
#include <Teuchos_ParameterList.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>
#include <memory>
#include <vector>

#include "Loxos_Error.hpp"
#include "Loxos_Solve.hpp"
#include "Loxos_Summary.hpp"

namespace Loxos {

/// Bootstrap algebraic multigrid for the real matrices of elliptic problems.
///
///     Teuchos::ParameterList parameters;                   // empty means the defaults
///     auto M = Loxos::createPreconditioner(A, parameters);
///     problem->setRightPrec(M);                            // a Belos::LinearProblem
///
/// The entry "preset" gives all other parameters their values; getValidParameters() describes them.
/// - "default" is tuned for time to solution. It is a fixed symmetric definite operator, valid under CG and
/// GMRES.
/// - "paper" is the published multilevel method. It is nonlinear, and needs FlexibleCGSolMgr or flexible
/// GMRES.
/// - "paper two-grid" is the published two-level method, and is valid under CG.
///
/// The "cycle type"s "V", "W" and "AMLI" are valid under CG with the built-in smoothers, and "nonlinear AMLI"
/// is not. After compute(), Summary::isSymmetric and Summary::isLinear tell.
///
/// Methods marked collective must be called on all ranks of the matrix, and all ranks must set the same
/// parameters. Errors are Loxos::Error. Two threads may use two objects, but not the same one.
template <class Scalar = Tpetra::Operator<>::scalar_type,
          class LocalOrdinal = typename Tpetra::Operator<Scalar>::local_ordinal_type,
          class GlobalOrdinal = typename Tpetra::Operator<Scalar, LocalOrdinal>::global_ordinal_type,
          class Node = typename Tpetra::Operator<Scalar, LocalOrdinal, GlobalOrdinal>::node_type>
class Preconditioner : virtual public Ifpack2::Preconditioner<Scalar, LocalOrdinal, GlobalOrdinal, Node>,
                       virtual public Ifpack2::Details::CanChangeMatrix<
                           Tpetra::RowMatrix<Scalar, LocalOrdinal, GlobalOrdinal, Node>> {
  static_assert(!Teuchos::ScalarTraits<Scalar>::isComplex,
                "Loxos: solve a complex system in its real form, with the block [a -b; b a] for each entry "
                "a + ib, and with \"number of equations\" 2.");

 public:
  using row_matrix_type = Tpetra::RowMatrix<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
  using crs_matrix_type = Tpetra::CrsMatrix<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
  using multivector_type = Tpetra::MultiVector<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
  using map_type = Tpetra::Map<LocalOrdinal, GlobalOrdinal, Node>;

  /// The matrix may be null until initialize().
  explicit Preconditioner(const Teuchos::RCP<const row_matrix_type>& A = Teuchos::null);
  /// Collective.
  ~Preconditioner() override;
  Preconditioner(const Preconditioner&) = delete;
  Preconditioner& operator=(const Preconditioner&) = delete;

  /// Needs a new compute(), which may reuse the last if the map is the same. Null frees the levels and lets
  /// go of the matrix.
  void setMatrix(const Teuchos::RCP<const row_matrix_type>& A) override;
  Teuchos::RCP<const row_matrix_type> getMatrix() const override;

  /// Replaces all earlier parameters, from the next compute() on.
  void setParameters(const Teuchos::ParameterList& parameters) override;
  /// Every parameter, with its default and its meaning.
  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const;
  /// Every parameter, with the value that the preset and setParameters() have given it.
  Teuchos::RCP<const Teuchos::ParameterList> getCurrentParameters() const;

  /// Vectors that A nearly annihilates, on its domain map. They join the test vectors, and
  /// those that are null vectors are projected out. Null for none.
  void setNearNullSpace(const Teuchos::RCP<const multivector_type>& vectors);
  /// Global ids of this rank's rows that must be coarse points of the finest level.
  void setInitialCoarsePoints(const std::vector<GlobalOrdinal>& rows);

  /// Checks the maps. Collective.
  void initialize() override;
  /// Builds the levels from the matrix's present values. Calls initialize() if need be. Collective.
  void compute() override;

  /// Y = beta Y + alpha M X, where M approximates the inverse of A. X may alias Y. Collective.
  void apply(const multivector_type& X, multivector_type& Y, Teuchos::ETransp mode = Teuchos::NO_TRANS,
             Scalar alpha = Teuchos::ScalarTraits<Scalar>::one(),
             Scalar beta = Teuchos::ScalarTraits<Scalar>::zero()) const override;
  /// True for a linear cycle with a built-in smoother. The first transposed apply() after compute() prepares
  /// for it, and for multigrid on a nonsymmetric matrix forms the transposed levels from the matrix as it is
  /// then.
  bool hasTransposeApply() const override;

  /// Solves A X = B from the X that is given, by a Krylov method that is valid, and with the matrix's present
  /// values. Unlike Belos it also judges the error. If it fails it leaves the best iterate. Collective.
  SolveResult solve(const multivector_type& B, multivector_type& X, const KrylovOptions& options = {}) const;

  Teuchos::RCP<const map_type> getDomainMap() const override;
  Teuchos::RCP<const map_type> getRangeMap() const override;

  bool isInitialized() const override;
  bool isComputed() const override;
  int getNumInitialize() const override;
  int getNumCompute() const override;
  int getNumApply() const override;
  double getInitializeTime() const override;
  double getComputeTime() const override;
  double getApplyTime() const override;

  std::string description() const override;
  void describe(Teuchos::FancyOStream& out,
                Teuchos::EVerbosityLevel verbosity = Teuchos::Describable::verbLevel_default) const override;

  // What compute() built. Level 0 is the finest and has the matrix's map; the others count their rows from 0.
  // All but the first two are collective.

  const Summary& getSummary() const;
  int getNumLevels() const;
  /// A on a level; that of level l + 1 is P^T A P of level l. To save memory, the first request after
  /// compute() forms the levels again from the matrix. It throws if the matrix has changed in between.
  Teuchos::RCP<crs_matrix_type> getLevelMatrix(int level) const;
  /// A copy of the P that interpolates to `level` from the next coarser one. Its weights have single
  /// precision unless "reuse: type" keeps them.
  Teuchos::RCP<crs_matrix_type> getProlongator(int level) const;
  /// This rank's coarse points. Listed rank after rank, they are the rows of the next level.
  std::vector<GlobalOrdinal> getCoarsePoints(int level) const;
  /// The finest level's relaxed vectors, then any eigenvector approximations of the bootstrap. Unless a
  /// bootstrap has kept them, each request relaxes them anew, and so throws if the
  /// matrix has changed.
  Teuchos::RCP<multivector_type> getTestVectors() const;
  /// The lowest eigenvalues of A v = lambda diag(A) v by the multilevel eigensolver, ascending.
  /// Without a bootstrap it needs the levels, as getLevelMatrix() does.
  std::vector<double> getEigenvalueEstimates() const;
  /// The errors that the cycle reduces least, the slowest first, each with a largest entry of 1. They show
  /// where the preconditioner is weak. `rates` receives the factor by which one cycle reduces each.
  Teuchos::RCP<multivector_type> getSlowModes(int count, std::vector<double>* rates = nullptr) const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

/// A computed preconditioner for a Tpetra::CrsMatrix or RowMatrix, const or not. Collective.
template <class MatrixType>
auto createPreconditioner(const Teuchos::RCP<MatrixType>& A,
                          const Teuchos::ParameterList& parameters = Teuchos::ParameterList()) {
  using Result = Preconditioner<typename MatrixType::scalar_type, typename MatrixType::local_ordinal_type,
                                typename MatrixType::global_ordinal_type, typename MatrixType::node_type>;
  Teuchos::RCP<Result> M = Teuchos::rcp(new Result(A));
  M->setParameters(parameters);
  M->compute();
  return M;
}

}  // namespace Loxos
