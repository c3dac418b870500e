#include <cmath>
#include <iomanip>
#include <limits>

#include "base/Memory.hpp"
#include "base/Stage.hpp"
#include "base/Text.hpp"
#include "cycle/coarsest/MumpsInstance.hpp"
#include "cycle/coarsest/SparseFactorization.hpp"

namespace Loxos::Details {
namespace {

class Mumps : public SparseFactorization {
 public:
  Mumps(const Partition& partition, bool isSymmetric)
      : partition_(partition),
        isFirst_(partition.comm().rank() == 0),
        isSymmetric_(isSymmetric),
        instance_(std::make_unique<MumpsInstance>(partition.comm(), isSymmetric)),
        mumps_(*instance_) {}

  ~Mumps() override { partition_.comm().release(std::move(instance_)); }
  Mumps(const Mumps&) = delete;
  Mumps& operator=(const Mumps&) = delete;

  FactorSize analyze(const ScaledMatrix& matrix, double affordable) override {
    const Stage stage("analysis");
    if (partition_.size() > std::numeric_limits<int>::max() / blockWidth) {
      throw SetupFailure("the matrix has too many rows for MUMPS");
    }
    if (partition_.comm().any(!hasPatternOf(matrix.A)) || !size_.isAnalyzed) {
      size_.isAnalyzed = hasTriedDissection_ = false;
      requireRoomForGraph(matrix);
      describe(matrix.A);
      orderBy(localOrderingFor(matrix));
    }
    dissectIfThatPays(matrix, affordable);
    return size_;
  }

  const FactorSize& size() const override { return size_; }

  void factorize(const ScaledMatrix& matrix) override {
    constexpr double megabyte = 1e6;
    constexpr int singular = -10;
    const Stage stage("factorisation");
    if (!hasFactor_) {  // a later factor takes the place of the first
      requireRoom("the factor", megabyte * mumps_.local(MumpsInstance::megabytesNeeded) +
                                    sizeof(double) * static_cast<double>(rows_.size()));
    }
    claimBlasWorkspace();
    std::vector<double> values(rows_.size());
    // Rounding leaves a singular matrix with pivots of either sign. The least shift that mends that is taken,
    // since anisotropy leaves true eigenvalues not far above.
    for (const double shift : {0.0, 1e-14, 1e-11, -matrix.negativeEnergy}) {
      double* next = values.data();
      forStoredEntries(
          matrix.A, [&](GlobalId i, GlobalId j, double value) { *next++ = i == j ? value + shift : value; });
      const int status = factorizeWithRoom(values);
      hasFactor_ = status >= 0;
      require(status >= 0 || status == singular, "factorisation");
      if (hasFactor_ && (!isSymmetric_ || mumps_.global(MumpsInstance::negativePivots) == 0)) {
        return;
      }
    }
    require(hasFactor_, "factorisation");
    throw NegativeEnergy("its factorisation has negative pivots");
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
      partition_.comm().gatherOnFirst(ownColumn(c), layout_, wholeColumn(c));
    }
    mumps_.data.rhs = whole_.data();
    mumps_.data.nrhs = b.width;
    mumps_.data.lrhs = size;
    if (mumps_.run(MumpsInstance::solution) < 0) {
      throw InternalError("Loxos: " + failureOf("solve") + '.');
    }
    for (int c = 0; c < b.width; ++c) {
      partition_.comm().scatterFromFirst(wholeColumn(c), layout_, ownColumn(c));
    }
    toSweepOrder(order, 1, nullptr, {own_.data(), owned, b.width}, x);
  }

  double bytes() const override { return isFirst_ ? 2 * sizeof(double) * size_.entries : 0.0; }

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

  bool hasPatternOf(const Matrix& A) const {
    std::size_t k = 0;
    bool isSame = true;
    forStoredEntries(A, [&](GlobalId i, GlobalId j, double /*value*/) {
      isSame = isSame && k < rows_.size() && rows_[k] == i + 1 && columns_[k] == j + 1;
      ++k;
    });
    return isSame && k == rows_.size();
  }

  std::string failureOf(const char* step) const {
    const int status = mumps_.global(MumpsInstance::status);
    const bool lacksMemory = status == -5 || status == -7 || status == -13;
    return concat("the ", step, " by MUMPS ", lacksMemory ? "ran out of memory" : "failed",
                  " (INFOG(1) = ", status, ", INFOG(2) = ", mumps_.global(MumpsInstance::detail), ')');
  }

  void require(bool holds, const char* step) const {
    if (!holds) {
      throw SetupFailure(failureOf(step));
    }
  }

  /// Linux promises memory that it does not have, so a failed allocation cannot be waited for.
  void requireRoom(const char* what, double bytesHere) const {
    Communicator& comm = partition_.comm();
    if (!comm.hasRoomFor(bytesHere)) {
      throw SetupFailure(concat(what, " needs ", std::fixed, std::setprecision(0), comm.max(bytesHere) / 1e6,
                                " MB on one rank, which is more than is free"));
    }
  }

  /// MUMPS gathers the graph on the first rank, and PORD ends the process if its copies do not fit there.
  void requireRoomForGraph(const ScaledMatrix& matrix) const {
    constexpr double bytesPerEntry = 24;
    constexpr double bytesPerRow = 200;
    const double whole =
        bytesPerEntry * matrix.entries + bytesPerRow * static_cast<double>(partition_.size());
    requireRoom("the analysis",
                2.0 * sizeof(MUMPS_INT) * matrix.A.rows.numEntries() + (isFirst_ ? whole : 0));
  }

  /// Pivoting may need more workspace than the analysis foresaw. Returns MUMPS's status.
  int factorizeWithRoom(std::vector<double>& values) {
    constexpr int mostSpareMemory = 500;  // percent
    const auto wantsRoom = [](int status) {
      return status == -8 || status == -9 || status == -17 || status == -20;
    };
    mumps_.data.a_loc = values.data();
    int status = mumps_.run(MumpsInstance::factorization);
    for (MUMPS_INT& spare = mumps_.control(MumpsInstance::spareMemory);
         wantsRoom(status) && spare < mostSpareMemory;) {
      spare = 2 * spare + 20;
      status = mumps_.run(MumpsInstance::factorization);
    }
    mumps_.data.a_loc = nullptr;
    return status;
  }

  void describe(const Matrix& A) {
    for (std::vector<MUMPS_INT>* indices : {&rows_, &columns_}) {
      indices->clear();
      indices->reserve(isSymmetric_ ? (A.rows.numEntries() + A.numRows()) / 2 : A.rows.numEntries());
    }
    forStoredEntries(A, [&](GlobalId i, GlobalId j, double /*value*/) {
      rows_.push_back(static_cast<MUMPS_INT>(i + 1));
      columns_.push_back(static_cast<MUMPS_INT>(j + 1));
    });
    layout_ = A.comm().layoutOf(A.numRows());
    const std::vector<long long> starts = A.comm().allGather(partition_.first());
    layout_.starts.assign(starts.begin(), starts.end());
    mumps_.data.n = static_cast<MUMPS_INT>(partition_.size());
    mumps_.data.nnz_loc = static_cast<MUMPS_INT8>(rows_.size());
    mumps_.data.irn_loc = rows_.data();
    mumps_.data.jcn_loc = columns_.data();
  }

  /// Minimum fill is the better, but only the other takes dense rows in its stride.
  static MumpsInstance::Ordering localOrderingFor(const ScaledMatrix& matrix) {
    const double longest = matrix.comm().max(longestRow(matrix.A.rows));
    return longest * longest > static_cast<double>(matrix.partition().size()) ? MumpsInstance::minimumDegree
                                                                              : MumpsInstance::minimumFill;
  }

  /// A local ordering is the quickest to find. Nested dissection pays only where the arithmetic rules, as in
  /// 3D, and where there is fill to save: PORD ends the process on a graph that it cannot part.
  void dissectIfThatPays(const ScaledMatrix& matrix, double affordable) {
    constexpr double operationsWorthDissecting = 4e5;  // for each row; dissection itself costs half as many
    constexpr double greatestGain = 6;
    const FactorSize byDegree = size_;
    if (hasTriedDissection_ || byDegree.operations > greatestGain * affordable ||
        byDegree.entries < 2 * matrix.entries ||
        byDegree.operations < operationsWorthDissecting * static_cast<double>(partition_.size())) {
      return;
    }
    hasTriedDissection_ = true;
    orderBy(MumpsInstance::nestedDissection);
    if (size_.operations > byDegree.operations) {
      orderBy(localOrderingFor(matrix));
    }
  }

  void orderBy(MumpsInstance::Ordering ordering) {
    mumps_.control(MumpsInstance::ordering) = ordering;
    hasFactor_ = false;
    require(size_.isAnalyzed = mumps_.run(MumpsInstance::analysis) >= 0, "analysis");
    const double entries = mumps_.global(MumpsInstance::factorEntries);
    // A negative count is in millions.
    size_ = {entries < 0 ? -1e6 * entries : entries, mumps_.data.rinfog[0], isSymmetric_ ? 1 : 2, true};
  }

  Partition partition_;  ///< it keeps the communicator alive for as long as MUMPS needs it
  bool isFirst_;
  bool isSymmetric_;
  std::unique_ptr<MumpsInstance> instance_;
  MumpsInstance& mumps_;
  FactorSize size_;
  bool hasTriedDissection_ = false;
  bool hasFactor_ = false;
  std::vector<MUMPS_INT> rows_;
  std::vector<MUMPS_INT> columns_;
  Network::Layout layout_;
  std::vector<double> own_;
  std::vector<double> whole_;
};

}  // namespace

bool canFactorize(const Communicator& comm) {
  return comm.fortranHandle().has_value();
}

std::shared_ptr<SparseFactorization> sparseFactorizationOn(const Partition& partition, bool isSymmetric) {
  return std::make_shared<Mumps>(partition, isSymmetric);
}

}  // namespace Loxos::Details
