#include <cholmod.h>

#include "Loxos_Error.hpp"
#include "benchmark/Contestant.hpp"
#include "io/Assembly.hpp"

namespace Loxos::Tools {
namespace {

/// It runs on one rank.
class CholmodContestant : public Contestant {
 public:
  explicit CholmodContestant(const std::string& ordering) {
    cholmod_l_start(&common_);
    common_.nmethods = 1;
    common_.method[0].ordering = ordering == "METIS" ? CHOLMOD_METIS : CHOLMOD_AMD;
  }
  ~CholmodContestant() override {
    cholmod_l_free_sparse(&A_, &common_);
    cholmod_l_free_factor(&factor_, &common_);
    cholmod_l_finish(&common_);
  }
  CholmodContestant(const CholmodContestant&) = delete;
  CholmodContestant& operator=(const CholmodContestant&) = delete;

  /// The rows of the lower triangle are the columns of the upper one. Time steps must keep the pattern.
  void load(const Teuchos::RCP<CrsMatrix>& A, const Teuchos::RCP<MultiVector>& b) override {
    if (!hints().isSymmetric) {
      throw Error("Loxos: CHOLMOD takes only symmetric matrices. Leave it out of --peers.");
    }
    const auto size = A->getGlobalNumRows();
    entries_ = static_cast<double>(A->getGlobalNumEntries());
    cholmod_l_free_sparse(&A_, &common_);
    A_ = cholmod_l_allocate_sparse(size, size, A->getGlobalNumEntries(), 0, 1, 1, CHOLMOD_REAL, &common_);
    auto* starts = static_cast<SuiteSparse_long*>(A_->p);
    SuiteSparse_long next = starts[0] = 0;
    for (int i = 0; i < static_cast<int>(size); ++i) {
      for (const auto& [column, value] : rowOf(*A, i)) {
        if (const SuiteSparse_long j = column - A->getRowMap()->getIndexBase(); j <= i) {
          static_cast<SuiteSparse_long*>(A_->i)[next] = j;
          static_cast<double*>(A_->x)[next++] = value;
        }
      }
      starts[i + 1] = next;
    }
    b_ = b;
    x_ = Teuchos::rcp(new MultiVector(b->getMap(), b->getNumVectors()));
  }

  void setUp() override {
    factor_ = factor_ != nullptr ? factor_ : cholmod_l_analyze(A_, &common_);
    if (factor_ == nullptr || cholmod_l_factorize(A_, factor_, &common_) == 0) {
      throw std::runtime_error("CHOLMOD failed with the status " + std::to_string(common_.status));
    }
  }

  int solve() override {
    const auto values = b_->get1dViewNonConst();
    const std::size_t size = b_->getLocalLength();
    const std::size_t count = size * b_->getNumVectors();
    cholmod_dense b{size,    b_->getNumVectors(), count,         size, values.get(),
                    nullptr, CHOLMOD_REAL,        CHOLMOD_DOUBLE};
    cholmod_dense* x = cholmod_l_solve(CHOLMOD_A, factor_, &b, &common_);
    std::copy_n(static_cast<const double*>(x->x), count, x_->get1dViewNonConst().get());
    cholmod_l_free_dense(&x, &common_);
    return 1;
  }

  const MultiVector& solution() override { return *x_; }
  /// The factor's entries over the matrix's.
  double operatorComplexity() const override { return common_.lnz / entries_; }

 private:
  cholmod_common common_{};
  cholmod_sparse* A_ = nullptr;
  cholmod_factor* factor_ = nullptr;
  double entries_ = 0;
  Teuchos::RCP<MultiVector> b_;
  Teuchos::RCP<MultiVector> x_;
};

}  // namespace

std::unique_ptr<Contestant> makeCholmod(const std::string& setting) {
  return std::make_unique<CholmodContestant>(setting);
}

}  // namespace Loxos::Tools
