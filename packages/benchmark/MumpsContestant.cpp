#include <dmumps_c.h>
#include <map>
#include <numeric>

#include "benchmark/Contestant.hpp"
#include "io/Assembly.hpp"
#include "support/Communicator.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

/// MUMPS's Cholesky or LU factorisation, with the entries left on their ranks. The setting names the
/// ordering.
class MumpsContestant : public Contestant {
 public:
  explicit MumpsContestant(std::string setting) : setting_(std::move(setting)) {}
  ~MumpsContestant() override { release(); }
  MumpsContestant(const MumpsContestant&) = delete;
  MumpsContestant& operator=(const MumpsContestant&) = delete;

  void load(const Teuchos::RCP<CrsMatrix>& A, const Teuchos::RCP<MultiVector>& b) override {
    const std::vector<MUMPS_INT> oldRows = std::exchange(rows_, {});
    const std::vector<MUMPS_INT> oldColumns = std::exchange(columns_, {});
    values_.clear();
    const Map& map = *A->getRowMap();
    for (int i = 0; i < localSize(map); ++i) {
      const GlobalOrdinal row = map.getGlobalElement(i);
      for (const auto& [column, value] : rowOf(*A, i)) {
        if (column <= row || !hints().isSymmetric) {
          rows_.push_back(static_cast<MUMPS_INT>(row - map.getIndexBase() + 1));
          columns_.push_back(static_cast<MUMPS_INT>(column - map.getIndexBase() + 1));
          values_.push_back(value);
        }
      }
    }
    // Its users keep the analysis for as long as the pattern stays.
    if (Communicator(rawCommunicator(*map.getComm()))
            .sum(rows_ == oldRows && columns_ == oldColumns ? 0.0 : 1.0) > 0) {
      release();
    }
    const auto size = map.getGlobalNumElements();
    const auto onFirstRank = Teuchos::rcp(
        new const Map(size, map.getComm()->getRank() == 0 ? size : 0, map.getIndexBase(), map.getComm()));
    gather_ = Teuchos::rcp(new Tpetra::Import<>(b->getMap(), onFirstRank));
    entries_ = static_cast<double>(A->getGlobalNumEntries());
    b_ = b;
    x_ = Teuchos::rcp(new MultiVector(b->getMap(), b->getNumVectors()));
  }

  void setUp() override {
    const bool isAnalysed = isStarted_;
    if (!isAnalysed) {
      startInstance();
    }
    mumps_.irn_loc = rows_.data();
    mumps_.jcn_loc = columns_.data();
    mumps_.a_loc = values_.data();
    run(isAnalysed ? factorise : analyseAndFactorise);
  }

  int solve() override {
    MultiVector whole(gather_->getTargetMap(), b_->getNumVectors());
    whole.doImport(*b_, *gather_, Tpetra::INSERT);
    {
      const auto values = whole.get1dViewNonConst();
      mumps_.rhs = values.get();
      mumps_.nrhs = static_cast<MUMPS_INT>(whole.getNumVectors());
      mumps_.lrhs = mumps_.n;
      run(substitute);
    }
    x_->doExport(whole, *gather_, Tpetra::INSERT);
    return 1;
  }

  const MultiVector& solution() override { return *x_; }

  /// The factor's entries over the matrix's.
  double operatorComplexity() const override {
    const double factorEntries = mumps_.infog[28];
    return (factorEntries < 0 ? -1e6 * factorEntries : factorEntries) /
           entries_;  // a negative count is in millions
  }

 private:
  enum Job { start = -1, end = -2, factorise = 2, substitute = 3, analyseAndFactorise = 4 };

  void startInstance() {
    const std::map<std::string, int> orderings{{"AMD", 0}, {"AMF", 2}, {"Scotch", 3}, {"PORD", 4}};
    mumps_.sym = hints().isSymmetric ? 1 : 0;
    mumps_.par = 1;
    mumps_.comm_fortran = MPI_Comm_c2f(rawCommunicator(*b_->getMap()->getComm()));
    run(start);
    isStarted_ = true;
    mumps_.icntl[0] = mumps_.icntl[1] = mumps_.icntl[2] = 0;  // silent
    mumps_.icntl[6] = orderings.at(setting_);
    mumps_.icntl[17] = 3;  // distributed entries
    mumps_.n = static_cast<MUMPS_INT>(b_->getGlobalLength());
    mumps_.nnz_loc = static_cast<MUMPS_INT8>(values_.size());
  }

  void run(Job job) {
    mumps_.job = job;
    dmumps_c(&mumps_);
    if (mumps_.infog[0] < 0) {
      throw std::runtime_error(concat("MUMPS failed with INFOG(1) = ", mumps_.infog[0]));
    }
  }

  void release() {
    if (std::exchange(isStarted_, false)) {
      mumps_.job = end;
      dmumps_c(&mumps_);
    }
  }

  std::string setting_;
  DMUMPS_STRUC_C mumps_{};
  bool isStarted_ = false;
  std::vector<MUMPS_INT> rows_;
  std::vector<MUMPS_INT> columns_;
  std::vector<double> values_;
  double entries_ = 0;
  Teuchos::RCP<Tpetra::Import<>> gather_;
  Teuchos::RCP<MultiVector> b_;
  Teuchos::RCP<MultiVector> x_;
};

}  // namespace

std::unique_ptr<Contestant> makeMumps(const std::string& setting) {
  return std::make_unique<MumpsContestant>(setting);
}

}  // namespace Loxos::Tools
