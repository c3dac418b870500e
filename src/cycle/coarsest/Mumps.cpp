#include <dmumps_c.h>

#include <limits>
#include <mutex>

#include "Loxos_Error.hpp"
#include "base/Stage.hpp"
#include "base/Text.hpp"
#include "cycle/coarsest/SparseFactorization.hpp"

namespace Loxos::Details {
namespace {

/// One instance of MUMPS, for a matrix whose entries are spread over the ranks.
class MumpsInstance {
 public:
  enum Job { start = -1, end = -2, analysis = 1, factorization = 2, solution = 3 };
  enum Control {
    errorStream = 1,
    diagnosticStream = 2,
    globalStream = 3,
    matching = 6,
    ordering = 7,
    scaling = 8,
    compression = 12,
    serialRoot = 13,
    spareMemory = 14,
    distribution = 18,
    findsNullPivots = 24
  };
  enum Ordering { minimumDegree = 0, nestedDissection = 4 };

  MumpsInstance(MPI_Comm comm, bool isSymmetric) : isAlone_(comm == MPI_COMM_SELF) {
    constexpr int generalSymmetric = 2;  // only this kind finds null pivots
    constexpr int entriesOnEachRank = 3;
    data.sym = isSymmetric ? generalSymmetric : 0;
    data.par = 1;
    data.comm_fortran = MPI_Comm_c2f(comm);
    run(start);
    for (const Control off : {errorStream, diagnosticStream, globalStream, matching, scaling}) {
      control(off) = 0;
    }
    control(compression) = 1;  // none
    control(serialRoot) = 1;   // ScaLAPACK would not count the root's null and negative pivots
    control(distribution) = entriesOnEachRank;
    control(findsNullPivots) = 1;
    // a semidefinite matrix needs no pivoting, but with none at all no null pivot is found
    data.cntl[0] = isSymmetric ? 1e-6 : data.cntl[0];
  }

  ~MumpsInstance() {
    int finalized = 0;
    if (MPI_Finalized(&finalized) == MPI_SUCCESS && finalized == 0) {
      run(end);
    }
  }
  MumpsInstance(const MumpsInstance&) = delete;
  MumpsInstance& operator=(const MumpsInstance&) = delete;

  MUMPS_INT& control(Control index) { return data.icntl[index - 1]; }
  /// INFOG(index), which is the same on all ranks.
  MUMPS_INT global(int index) const { return data.infog[index - 1]; }

  /// Returns MUMPS's status, which is negative for an error.
  int run(Job job) {
    // MUMPS has global state. Waiting for a lock on several ranks could deadlock, so there it is the user's
    // care.
    static std::mutex oneAtATime;
    const auto lock = isAlone_ ? std::unique_lock(oneAtATime) : std::unique_lock<std::mutex>();
    data.job = job;
    dmumps_c(&data);
    return global(1);
  }

  void require(bool holds, const char* what) const {
    if (!holds) {
      throw InternalError(concat("Loxos: the ", what, " by MUMPS failed with INFOG(1) = ", global(1),
                                 " and INFOG(2) = ", global(2),
                                 ". Set \"coarse: max fill\" to 0 to do without it."));
    }
  }

  DMUMPS_STRUC_C data{};

 private:
  bool isAlone_;
};

class Mumps : public SparseFactorization {
 public:
  Mumps(Communicator& comm, MPI_Comm raw, bool isSymmetric)
      : raw_(raw), isFirst_(comm.rank() == 0), isSymmetric_(isSymmetric), mumps_(raw, isSymmetric) {}

  FactorCost analyze(const ScaledMatrix& level, double affordable) override {
    const Stage stage("analysis");
    if (level.isSymmetric != isSymmetric_ ||
        level.partition().size() > std::numeric_limits<int>::max() / blockWidth) {
      return {INFINITY, INFINITY};
    }
    std::vector<MUMPS_INT> rows;
    std::vector<MUMPS_INT> columns;
    forStoredEntries(level.A, [&](GlobalId i, GlobalId j, double /*value*/) {
      rows.push_back(static_cast<MUMPS_INT>(i + 1));
      columns.push_back(static_cast<MUMPS_INT>(j + 1));
    });
    if (level.comm().any(rows != rows_ || columns != columns_)) {
      rows_ = std::move(rows);
      columns_ = std::move(columns);
      describe(level);
      orderBy(MumpsInstance::minimumDegree);
      hasTriedDissection_ = false;
    }
    dissectIfThatPays(affordable);
    return cost_;
  }

  bool factorize(const ScaledMatrix& level) override {
    // A singular matrix leaves a pivot of at least its rows times the rounding unit, and of either sign.
    // Anisotropy of 1e9 leaves true ones not far above that, so the larger threshold is tried only after a
    // negative pivot.
    constexpr double nullPivots[] = {1e-10, 1e-6};
    constexpr int negativePivots = 12;
    const Stage stage("factorisation");
    std::vector<double> values;
    values.reserve(rows_.size());
    forStoredEntries(level.A, [&](GlobalId, GlobalId, double value) { values.push_back(value); });
    for (const double nullPivot : nullPivots) {
      mumps_.data.a_loc = values.data();
      mumps_.data.cntl[2] = -nullPivot;  // the sign makes it absolute
      const bool fits = factorizeWithRoom();
      mumps_.data.a_loc = nullptr;
      if (!fits || !isSymmetric_ || mumps_.global(negativePivots) == 0) {
        return fits;
      }
    }
    return false;
  }

  void solve(const SweepOrder& order, Vectors b, Vectors x) override {
    const int owned = length(order.positionOf);
    const int size = mumps_.data.n;
    own_.resize(startOf(owned, b.width));
    whole_.resize(isFirst_ ? startOf(size, b.width) : 0);
    const auto ownColumn = [&](int c) { return own_.data() + startOf(c, owned); };
    const auto wholeColumn = [&](int c) { return whole_.data() + (isFirst_ ? startOf(c, size) : 0); };
    toRowOrder(order, 1, nullptr, b, 0, {own_.data(), owned, b.width});
    for (int c = 0; c < b.width; ++c) {
      MPI_Gatherv(ownColumn(c), owned, MPI_DOUBLE, wholeColumn(c), counts_.data(), starts_.data(), MPI_DOUBLE,
                  0, raw_);
    }
    mumps_.data.rhs = whole_.data();
    mumps_.data.nrhs = b.width;
    mumps_.data.lrhs = size;
    mumps_.require(mumps_.run(MumpsInstance::solution) >= 0, "solve");
    for (int c = 0; c < b.width; ++c) {
      MPI_Scatterv(wholeColumn(c), counts_.data(), starts_.data(), MPI_DOUBLE, ownColumn(c), owned,
                   MPI_DOUBLE, 0, raw_);
    }
    toSweepOrder(order, 1, nullptr, {own_.data(), owned, b.width}, x);
  }

  double bytes() const override { return isFirst_ ? 2 * sizeof(double) * cost_.entries : 0.0; }
  double leastEnergy() const override {
    constexpr int nullPivots = 28;
    return mumps_.global(nullPivots) > 0 ? 0.0 : 1.0;
  }

 private:
  template <class Visit>
  void forStoredEntries(const Matrix& A, const Visit& visit) const {
    const auto ids = globalIdsOf(A.columns);
    for (int i = 0; i < A.numRows(); ++i) {
      const RowView row = A.rows.row(i);
      for (int k = 0; k < row.size; ++k) {
        if (!isSymmetric_ || ids(row.columns[k]) <= ids(i)) {
          visit(ids(i), ids(row.columns[k]), row.values[k]);
        }
      }
    }
  }

  /// Returns false if memory is short.
  bool factorizeWithRoom() {
    constexpr int mostSpareMemory = 500;  // percent
    constexpr int outOfMemory = -13;
    const auto wantsRoom = [](int status) {
      return status == -8 || status == -9 || status == -17 || status == -20;
    };
    int status = mumps_.run(MumpsInstance::factorization);
    for (MUMPS_INT& spare = mumps_.control(MumpsInstance::spareMemory);
         wantsRoom(status) && spare < mostSpareMemory;) {
      spare = 2 * spare + 20;
      status = mumps_.run(MumpsInstance::factorization);
    }
    mumps_.require(status >= 0 || status == outOfMemory, "factorisation");
    return status >= 0;
  }

  void describe(const ScaledMatrix& level) {
    partition_ = level.partition();
    const std::vector<long long> counts = level.comm().allGather(level.numRows());
    counts_.assign(counts.begin(), counts.end());
    const std::vector<long long> starts = level.comm().allGather(partition_.first());
    starts_.assign(starts.begin(), starts.end());
    mumps_.data.n = static_cast<MUMPS_INT>(level.partition().size());
    mumps_.data.nnz_loc = static_cast<MUMPS_INT8>(rows_.size());
    mumps_.data.irn_loc = rows_.data();
    mumps_.data.jcn_loc = columns_.data();
  }

  /// Minimum degree is the quickest to find. Nested dissection pays only where the arithmetic rules, as in
  /// 3D.
  void dissectIfThatPays(double affordable) {
    constexpr double operationsWorthDissecting = 4e5;  // for each row; dissection itself costs half as many
    constexpr double greatestGain = 6;
    const double byDegree = cost_.operations;
    if (hasTriedDissection_ || byDegree > greatestGain * affordable ||
        byDegree < operationsWorthDissecting * static_cast<double>(partition_.size())) {
      return;
    }
    hasTriedDissection_ = true;
    orderBy(MumpsInstance::nestedDissection);
    if (cost_.operations > byDegree) {
      orderBy(MumpsInstance::minimumDegree);
    }
  }

  void orderBy(MumpsInstance::Ordering ordering) {
    constexpr int estimatedEntries = 20;
    mumps_.control(MumpsInstance::ordering) = ordering;
    mumps_.require(mumps_.run(MumpsInstance::analysis) >= 0, "analysis");
    const double entries = mumps_.global(estimatedEntries);
    cost_ = {entries < 0 ? -1e6 * entries : entries,
             mumps_.data.rinfog[0]};  // a negative count is in millions
  }

  Partition partition_;  ///< it keeps the communicator alive for as long as MUMPS needs it
  MPI_Comm raw_;
  bool isFirst_;
  bool isSymmetric_;
  MumpsInstance mumps_;
  FactorCost cost_;
  bool hasTriedDissection_ = false;
  std::vector<MUMPS_INT> rows_;
  std::vector<MUMPS_INT> columns_;
  std::vector<int> counts_;
  std::vector<int> starts_;
  std::vector<double> own_;
  std::vector<double> whole_;
};

}  // namespace

std::shared_ptr<SparseFactorization> sparseFactorizationOn(Communicator& comm, bool isSymmetric) {
  MPI_Comm raw = comm.forLibraries();
  return raw == MPI_COMM_NULL ? nullptr : std::make_shared<Mumps>(comm, raw, isSymmetric);
}

}  // namespace Loxos::Details
