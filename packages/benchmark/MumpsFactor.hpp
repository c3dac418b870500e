#pragma once

#include <dmumps_c.h>
#include <smumps_c.h>

#include <map>

#include "benchmark/NestedDissection.hpp"
#include "io/Assembly.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {

/// MUMPS's Cholesky or LU factorisation in the precision `Real`, with the entries left on their ranks.
template <class Real>
class MumpsFactor {
 public:
  explicit MumpsFactor(std::string ordering) : ordering_(std::move(ordering)) {}
  ~MumpsFactor() { release(); }
  MumpsFactor(const MumpsFactor&) = delete;
  MumpsFactor& operator=(const MumpsFactor&) = delete;

  /// Its users keep the analysis for as long as the pattern stays, and so does this.
  void load(const CrsMatrix& A, bool isSymmetric) {
    const std::vector<MUMPS_INT> oldRows = std::exchange(rows_, {});
    const std::vector<MUMPS_INT> oldColumns = std::exchange(columns_, {});
    values_.clear();
    const Map& map = *A.getRowMap();
    for (int i = 0; i < localSize(map); ++i) {
      const GlobalOrdinal row = map.getGlobalElement(i);
      for (const auto& [column, value] : rowOf(A, i)) {
        if (column <= row || !isSymmetric) {
          rows_.push_back(static_cast<MUMPS_INT>(row - map.getIndexBase() + 1));
          columns_.push_back(static_cast<MUMPS_INT>(column - map.getIndexBase() + 1));
          values_.push_back(static_cast<Real>(value));
        }
      }
    }
    if (Communicator(networkOf(rawCommunicator(*map.getComm())))
            .sum(rows_ == oldRows && columns_ == oldColumns ? 0.0 : 1.0) > 0) {
      release();
    }
    const auto size = map.getGlobalNumElements();
    const auto wholeOnFirstRank = Teuchos::rcp(
        new const Map(size, map.getComm()->getRank() == 0 ? size : 0, map.getIndexBase(), map.getComm()));
    gather_ = Teuchos::rcp(new Tpetra::Import<>(A.getRangeMap(), wholeOnFirstRank));
    entries_ = static_cast<double>(A.getGlobalNumEntries());
    isSymmetric_ = isSymmetric;
  }

  void factorise() {
    const bool isAnalysed = isStarted_;
    if (!isAnalysed) {
      startInstance();
    }
    mumps_.irn_loc = rows_.data();
    mumps_.jcn_loc = columns_.data();
    mumps_.a_loc = values_.data();
    run(isAnalysed ? Job::Factorise : Job::AnalyseAndFactorise);
  }

  /// x may be b.
  void substitute(const MultiVector& b, MultiVector& x) {
    MultiVector whole(gather_->getTargetMap(), b.getNumVectors());
    whole.doImport(b, *gather_, Tpetra::INSERT);
    {
      const auto values = whole.get1dViewNonConst();
      std::vector<Real> rounded(values.begin(), values.end());
      mumps_.rhs = rounded.data();
      mumps_.nrhs = static_cast<MUMPS_INT>(whole.getNumVectors());
      mumps_.lrhs = mumps_.n;
      run(Job::Substitute);
      std::copy(rounded.begin(), rounded.end(), values.begin());
    }
    x.doExport(whole, *gather_, Tpetra::INSERT);
  }

  /// The factor's entries over the matrix's.
  double fill() const {
    const double count = mumps_.infog[28];
    return (count < 0 ? -1e6 * count : count) / entries_;  // a negative count is in millions
  }

 private:
  enum class Job { Start = -1, End = -2, Factorise = 2, Substitute = 3, AnalyseAndFactorise = 4 };
  static constexpr bool isSingle = std::is_same_v<Real, float>;

  void startInstance() {
    // Debian's MUMPS lacks METIS, so it gets that order as the user's own.
    const std::map<std::string, int> orderings{
        {"AMD", 0}, {"METIS", 1}, {"AMF", 2}, {"Scotch", 3}, {"PORD", 4}};
    const Map& map = *gather_->getSourceMap();
    mumps_.sym = isSymmetric_ ? 1 : 0;
    mumps_.par = 1;
    mumps_.comm_fortran = MPI_Comm_c2f(rawCommunicator(*map.getComm()));
    run(Job::Start);
    isStarted_ = true;
    mumps_.icntl[0] = mumps_.icntl[1] = mumps_.icntl[2] = 0;  // silent
    mumps_.icntl[6] = orderings.at(ordering_);
    mumps_.icntl[17] = 3;  // distributed entries
    mumps_.n = static_cast<MUMPS_INT>(map.getGlobalNumElements());
    mumps_.nnz_loc = static_cast<MUMPS_INT8>(values_.size());
    if (ordering_ == "METIS") {
      Communicator comm(networkOf(rawCommunicator(*map.getComm())));
      pivotPlaces_ = nestedDissection(comm, mumps_.n, rows_, columns_);
      mumps_.perm_in = pivotPlaces_.data();
    }
  }

  void call(Job job) {
    mumps_.job = static_cast<int>(job);
    if constexpr (isSingle) {
      smumps_c(&mumps_);
    } else {
      dmumps_c(&mumps_);
    }
  }

  void run(Job job) {
    call(job);
    if (mumps_.infog[0] < 0) {
      throw std::runtime_error(concat("MUMPS failed with INFOG(1) = ", mumps_.infog[0]));
    }
  }

  void release() {
    if (std::exchange(isStarted_, false)) {
      call(Job::End);
    }
  }

  std::string ordering_;
  std::conditional_t<isSingle, SMUMPS_STRUC_C, DMUMPS_STRUC_C> mumps_{};
  bool isStarted_ = false;
  bool isSymmetric_ = true;
  std::vector<MUMPS_INT> rows_;
  std::vector<MUMPS_INT> columns_;
  std::vector<Real> values_;
  std::vector<MUMPS_INT> pivotPlaces_;
  double entries_ = 0;
  Teuchos::RCP<Tpetra::Import<>> gather_;
};

}  // namespace Loxos::Tools
