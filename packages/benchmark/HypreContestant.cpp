#include <HYPRE.h>
#include <HYPRE_krylov.h>
#include <HYPRE_parcsr_ls.h>
#include <_hypre_parcsr_ls.h>

#include <numeric>

#include "benchmark/Contestant.hpp"
#include "io/Assembly.hpp"
#include "support/Types.hpp"

namespace Loxos::Tools {
namespace {

/// BoomerAMG under hypre's own CG or GMRES, on hypre's own copy of the system.
class HypreContestant : public Contestant {
 public:
  explicit HypreContestant(std::string setting) : setting_(std::move(setting)) { HYPRE_Init(); }
  ~HypreContestant() override {
    release();
    HYPRE_Finalize();
  }
  HypreContestant(const HypreContestant&) = delete;
  HypreContestant& operator=(const HypreContestant&) = delete;

  void load(const Teuchos::RCP<CrsMatrix>& A, const Teuchos::RCP<MultiVector>& b) override {
    release();
    const Map& map = *A->getRowMap();
    comm_ = rawCommunicator(*map.getComm());
    ids_.resize(localSize(map));
    const auto first = static_cast<HYPRE_BigInt>(map.getMinGlobalIndex() - map.getIndexBase());
    const HYPRE_BigInt last = first + size() - 1;
    std::iota(ids_.begin(), ids_.end(), first);
    loadMatrix(*A, first, last);
    solution_ = Teuchos::rcp(new MultiVector(b->getMap(), 1));
    for (const auto& [vector, values] :
         {std::pair(&b_, b->getData(0)), std::pair(&x_, solution_->getData(0))}) {
      HYPRE_IJVectorCreate(comm_, first, last, vector);
      HYPRE_IJVectorSetObjectType(*vector, HYPRE_PARCSR);
      HYPRE_IJVectorInitialize(*vector);
      HYPRE_IJVectorSetValues(*vector, size(), ids_.data(), values.get());
      HYPRE_IJVectorAssemble(*vector);
    }
  }

  void setUp() override {
    HYPRE_BoomerAMGCreate(&amg_);
    HYPRE_BoomerAMGSetMaxIter(amg_, 1);
    HYPRE_BoomerAMGSetTol(amg_, 0);
    applySetting();
    HYPRE_BoomerAMGSetNumFunctions(amg_, hints().numEquations);
    if (!hints().isSymmetric) {
      HYPRE_ParCSRGMRESCreate(comm_, &gmres_);
      HYPRE_GMRESSetKDim(gmres_, benchmarkRestart);
      HYPRE_GMRESSetTol(gmres_, benchmarkTolerance);
      HYPRE_GMRESSetMaxIter(gmres_, benchmarkIterations);
      HYPRE_ParCSRGMRESSetPrecond(gmres_, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, amg_);
      HYPRE_ParCSRGMRESSetup(gmres_, matrix(), vectorOf(b_), vectorOf(x_));
      return;
    }
    HYPRE_ParCSRPCGCreate(comm_, &cg_);
    HYPRE_PCGSetTol(cg_, benchmarkTolerance);
    HYPRE_PCGSetMaxIter(cg_, benchmarkIterations);
    HYPRE_PCGSetTwoNorm(cg_, 1);
    HYPRE_ParCSRPCGSetPrecond(cg_, HYPRE_BoomerAMGSolve, HYPRE_BoomerAMGSetup, amg_);
    HYPRE_ParCSRPCGSetup(cg_, matrix(), vectorOf(b_), vectorOf(x_));
  }

  int solve() override {
    HYPRE_Int iterations = 0;
    if (gmres_ != nullptr) {
      HYPRE_ParCSRGMRESSolve(gmres_, matrix(), vectorOf(b_), vectorOf(x_));
      HYPRE_GMRESGetNumIterations(gmres_, &iterations);
    } else {
      HYPRE_ParCSRPCGSolve(cg_, matrix(), vectorOf(b_), vectorOf(x_));
      HYPRE_PCGGetNumIterations(cg_, &iterations);
    }
    return iterations;
  }

  const MultiVector& solution() override {
    HYPRE_IJVectorGetValues(x_, size(), ids_.data(), solution_->getDataNonConst(0).get());
    return *solution_;
  }

  double operatorComplexity() const override {
    const auto* data = reinterpret_cast<const hypre_ParAMGData*>(amg_);
    double total = 0;
    for (int level = 0; level < data->num_levels; ++level) {
      hypre_ParCSRMatrixSetDNumNonzeros(data->A_array[level]);
      total += data->A_array[level]->d_num_nonzeros;
    }
    return total / data->A_array[0]->d_num_nonzeros;
  }

 private:
  HYPRE_Int size() const { return static_cast<HYPRE_Int>(ids_.size()); }

  void applySetting() const {
    constexpr HYPRE_Int twoStageExtended = 5;
    constexpr HYPRE_Int symmetricGaussSeidel = 6;
    const bool takesTwoPaths = setting_ == "two paths" || setting_ == "two paths at 0.5";
    if (setting_ == "strength 0.5" || setting_ == "two paths at 0.5") {
      HYPRE_BoomerAMGSetStrongThreshold(amg_, 0.5);
    }
    if (setting_ == "aggressive" || setting_ == "two-stage" || takesTwoPaths) {
      HYPRE_BoomerAMGSetAggNumLevels(amg_, 1);
      HYPRE_BoomerAMGSetNumPaths(amg_, takesTwoPaths ? 2 : 1);
    }
    if (setting_ == "two-stage") {
      HYPRE_BoomerAMGSetAggInterpType(amg_, twoStageExtended);
      HYPRE_BoomerAMGSetAggPMaxElmts(amg_, 4);
    }
    if (setting_ == "PETSc's") {
      HYPRE_BoomerAMGSetOldDefault(amg_);
      HYPRE_BoomerAMGSetRelaxType(amg_, symmetricGaussSeidel);
      HYPRE_BoomerAMGSetRelaxOrder(amg_, 1);
    }
  }

  void loadMatrix(const CrsMatrix& A, HYPRE_BigInt first, HYPRE_BigInt last) {
    HYPRE_IJMatrixCreate(comm_, first, last, first, last, &A_);
    HYPRE_IJMatrixSetObjectType(A_, HYPRE_PARCSR);
    HYPRE_IJMatrixInitialize(A_);
    std::vector<HYPRE_BigInt> columns;
    std::vector<double> values;
    for (int i = 0; i < size(); ++i) {
      columns.clear();
      values.clear();
      for (const auto& [column, value] : rowOf(A, i)) {
        columns.push_back(static_cast<HYPRE_BigInt>(column - A.getIndexBase()));
        values.push_back(value);
      }
      auto count = static_cast<HYPRE_Int>(columns.size());
      HYPRE_IJMatrixSetValues(A_, 1, &count, &ids_[i], columns.data(), values.data());
    }
    HYPRE_IJMatrixAssemble(A_);
  }

  HYPRE_ParCSRMatrix matrix() const {
    void* object = nullptr;
    HYPRE_IJMatrixGetObject(A_, &object);
    return static_cast<HYPRE_ParCSRMatrix>(object);
  }

  static HYPRE_ParVector vectorOf(HYPRE_IJVector vector) {
    void* object = nullptr;
    HYPRE_IJVectorGetObject(vector, &object);
    return static_cast<HYPRE_ParVector>(object);
  }

  void release() {
    if (cg_ != nullptr) {
      HYPRE_ParCSRPCGDestroy(std::exchange(cg_, nullptr));
    }
    if (gmres_ != nullptr) {
      HYPRE_ParCSRGMRESDestroy(std::exchange(gmres_, nullptr));
    }
    if (amg_ != nullptr) {
      HYPRE_BoomerAMGDestroy(std::exchange(amg_, nullptr));
    }
    if (A_ != nullptr) {
      HYPRE_IJMatrixDestroy(std::exchange(A_, nullptr));
      HYPRE_IJVectorDestroy(b_);
      HYPRE_IJVectorDestroy(x_);
    }
  }

  std::string setting_;
  MPI_Comm comm_ = MPI_COMM_NULL;
  std::vector<HYPRE_BigInt> ids_;
  HYPRE_IJMatrix A_ = nullptr;
  HYPRE_IJVector b_ = nullptr;
  HYPRE_IJVector x_ = nullptr;
  HYPRE_Solver amg_ = nullptr;
  HYPRE_Solver cg_ = nullptr;
  HYPRE_Solver gmres_ = nullptr;
  Teuchos::RCP<MultiVector> solution_;
};

}  // namespace

std::unique_ptr<Contestant> makeHypre(const std::string& setting) {
  return std::make_unique<HypreContestant>(setting);
}

}  // namespace Loxos::Tools
