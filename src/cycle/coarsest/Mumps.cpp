#include <cfloat>
#include <climits>
#include <cmath>
#include <iomanip>

#include "base/Memory.hpp"
#include "base/Stage.hpp"
#include "base/Text.hpp"
#include "cycle/coarsest/Dissection.hpp"
#include "cycle/coarsest/FactorCost.hpp"
#include "cycle/coarsest/MumpsInput.hpp"
#include "cycle/coarsest/MumpsInstance.hpp"

namespace Loxos::Details {
namespace {

class Mumps : public SparseFactorization {
 public:
  Mumps(const Partition& partition, bool isSymmetric)
      : partition_(partition),
        isFirst_(partition.comm().rank() == 0),
        isSymmetric_(isSymmetric),
        mumps_(std::make_unique<MumpsInstance>(partition.comm(), isSymmetric, Precision::Double)) {}

  ~Mumps() override { partition_.comm().release(std::move(mumps_)); }
  Mumps(const Mumps&) = delete;
  Mumps& operator=(const Mumps&) = delete;

  bool hasAnalyzed(const ScaledMatrix& matrix) const override {
    return size_.isAnalyzed && !partition_.comm().any(hashOfPattern(matrix.A, isSymmetric_) != pattern_);
  }

  void analyze(const ScaledMatrix& matrix, FillOrdering ordering, Precision precision) override {
    const Stage stage("analysis");
    if (partition_.size() > INT_MAX / blockWidth) {
      throw SetupFailure("the matrix has too many rows for MUMPS");
    }
    restartIn(precision);
    requireRoomForGraph(matrix);
    layout_ = matrix.comm().layoutOf(matrix.numRows());
    const std::vector<long long> starts = matrix.comm().allGather(partition_.first());
    layout_.starts.assign(starts.begin(), starts.end());
    pattern_ = hashOfPattern(matrix.A, isSymmetric_);
    numOwnEntries_ = matrix.A.rows.numEntries();
    const MumpsInstance::Ordering method = methodFor(matrix, ordering_ = ordering);
    if constexpr (hasMetis) {
      if (method == MumpsInstance::givenOrder) {
        pivotPlaces_ = dissectByMetis(matrix.A);
      }
    }
    analyzeBy(matrix, method);
  }

  void setPrecision(const ScaledMatrix& matrix, Precision precision) override {
    if (precision != mumps_->precision()) {
      const Stage stage("analysis");
      restartIn(precision);
      analyzeBy(matrix, MumpsInstance::givenOrder);
    }
  }

  bool hasRoomFor(Precision precision) const override {
    const double change = precision == mumps_->precision() ? 1 : (precision == Precision::Double ? 2 : 0.5);
    // The entries are copied for MUMPS before factorize() looks for room itself.
    const double input = (2 * sizeof(MUMPS_INT) + sizeof(double)) * numOwnEntries_;
    return partition_.comm().hasRoomFor(input + max((change - (hasFactor_ ? 1 : 0)) * bytesNeeded(), 0.0));
  }

  const FactorSize& size() const override { return size_; }
  Precision precision() const override { return mumps_->precision(); }

  void factorize(ScaledMatrix matrix) override {
    const Stage stage("factorisation");
    const double negativeEnergy = matrix.negativeEnergy;
    mumps_->withData([&](auto& data) {
      using Real = std::remove_pointer_t<decltype(data.a_loc)>;
      MumpsIndices indices = indicesOf(matrix.A, isSymmetric_);
      std::vector<Real> values = valuesOf<Real>(matrix.A, isSymmetric_);
      matrix = {};
      if (!hasFactor_) {  // a later factor takes the place of the first
        releaseFreedMemory();
        requireRoom("the factor", bytesNeeded());
      }
      claimBlasWorkspace();
      data.irn_loc = indices.rows.data();
      data.jcn_loc = indices.columns.data();
      data.a_loc = values.data();
      factorizeWithLeastShift(indices, values, negativeEnergy);
      data.irn_loc = data.jcn_loc = nullptr;
      data.a_loc = nullptr;
    });
  }

  void solve(const SweepOrder& order, Vectors b, Vectors x) override { solveFor(false, order, b, x); }
  void solveTransposed(const SweepOrder& order, Vectors b, Vectors x) override {
    solveFor(true, order, b, x);
  }

  double bytes() const override { return isFirst_ ? substitutionCost(size_, precision()) : 0.0; }

 private:
  void restartIn(Precision precision) {
    size_.isAnalyzed = hasFactor_ = false;
    mumps_ = std::make_unique<MumpsInstance>(partition_.comm(), isSymmetric_, precision);
  }

  static MumpsInstance::Ordering methodFor(const ScaledMatrix& matrix, FillOrdering ordering) {
    const double longest = matrix.comm().max(longestRow(matrix.A.rows));
    const auto size = static_cast<double>(matrix.partition().size());
    if (ordering == FillOrdering::NestedDissection && hasMetis && matrix.entries < INT_MAX) {
      return MumpsInstance::givenOrder;
    }
    // PORD ends the process on a graph that it cannot part, and such a graph has long rows.
    constexpr double longestShareForPord = 0.1;
    if (ordering == FillOrdering::NestedDissection && longest < longestShareForPord * size) {
      return MumpsInstance::pord;
    }
    // Minimum fill gives the smaller factor, but only minimum degree is fast with dense rows.
    return longest * longest > size ? MumpsInstance::minimumDegree : MumpsInstance::minimumFill;
  }

  void analyzeBy(const ScaledMatrix& matrix, MumpsInstance::Ordering method) {
    MumpsIndices indices = indicesOf(matrix.A, isSymmetric_);
    mumps_->control(MumpsInstance::ordering) = method;
    mumps_->withData([&](auto& data) {
      // KEEP(1) merges fronts with fewer pivots. MUMPS's own 5 leaves four times the fronts in 2D, and their
      // overhead makes each solve half as slow again. A factor that is worth dissecting would only grow.
      data.keep[0] = ordering_ == FillOrdering::Local ? 10 : data.keep[0];
      data.n = static_cast<MUMPS_INT>(partition_.size());
      data.nnz_loc = static_cast<MUMPS_INT8>(indices.rows.size());
      data.irn_loc = indices.rows.data();
      data.jcn_loc = indices.columns.data();
      data.perm_in = method == MumpsInstance::givenOrder ? pivotPlaces_.data() : nullptr;
      require(mumps_->run(MumpsInstance::analysis) >= 0, "analysis");
      data.irn_loc = data.jcn_loc = data.perm_in = nullptr;
      pivotPlaces_.assign(data.sym_perm, data.sym_perm + (isFirst_ ? data.n : 0));
      const double count = mumps_->global(MumpsInstance::factorEntries);  // in millions if negative
      size_ = {1.0 * data.n,   matrix.entries,       count < 0 ? -1e6 * count : count,
               data.rinfog[0], isSymmetric_ ? 1 : 2, true};
    });
  }

  /// Rounding leaves a singular matrix with pivots of either sign. The least shift that mends that is taken,
  /// since anisotropy leaves true eigenvalues not far above.
  void factorizeWithLeastShift(const MumpsIndices& indices, std::vector<double>& values,
                               double negativeEnergy) {
    double present = 0;
    for (const double shift : {0.0, 1e-14, 1e-11, -negativeEnergy}) {
      const double added = shift - std::exchange(present, shift);
      for (std::size_t k = 0; k < values.size() && added != 0; ++k) {
        values[k] += indices.rows[k] == indices.columns[k] ? added : 0.0;
      }
      if (findsSoundPivots()) {
        return;
      }
    }
    require(hasFactor_, "factorisation");
    throw NegativeEnergy("its factorisation has negative pivots");
  }

  /// These values have their shift. A larger one would cost more iterations than double precision does.
  void factorizeWithLeastShift(const MumpsIndices& /*indices*/, std::vector<float>& /*values*/,
                               double /*negativeEnergy*/) {
    if (!findsSoundPivots()) {
      throw SetupFailure("rounding to single precision leaves it indefinite");
    }
  }

  /// Runs the factorisation. Pivoting may need more workspace than the analysis foresaw.
  bool findsSoundPivots() {
    constexpr int singular = -10;
    constexpr int mostSpareMemory = 500;  // percent
    const auto wantsRoom = [](int status) {
      return status == -8 || status == -9 || status == -17 || status == -20;
    };
    int status = mumps_->run(MumpsInstance::factorization);
    for (MUMPS_INT& spare = mumps_->control(MumpsInstance::spareMemory);
         wantsRoom(status) && spare < mostSpareMemory;) {
      spare = 2 * spare + 20;
      status = mumps_->run(MumpsInstance::factorization);
    }
    hasFactor_ = status >= 0;
    require(hasFactor_ || status == singular, "factorisation");
    return hasFactor_ && (!isSymmetric_ || mumps_->global(MumpsInstance::negativePivots) == 0);
  }

  void solveFor(bool isTransposed, const SweepOrder& order, Vectors b, Vectors x) {
    mumps_->control(MumpsInstance::solvesWithMatrixItself) = isTransposed ? 0 : 1;
    const int owned = length(order.positionOf);
    const auto size = static_cast<int>(partition_.size());
    own_.resize(startOf(owned, b.width));
    whole_.resize(isFirst_ ? startOf(size, b.width) : 0);
    const auto ownColumn = [&](int c) { return own_.data() + startOf(c, owned); };
    const auto wholeColumn = [&](int c) { return whole_.data() + (isFirst_ ? startOf(c, size) : 0); };
    toRowOrder(order, 1, nullptr, b, 0, {own_.data(), owned, b.width});
    for (int c = 0; c < b.width; ++c) {
      partition_.comm().gatherOnFirst(ownColumn(c), layout_, wholeColumn(c));
    }
    mumps_->withData([&](auto& data) {
      data.nrhs = b.width;
      data.lrhs = size;
      substitute(data.rhs, b.width);
    });
    for (int c = 0; c < b.width; ++c) {
      partition_.comm().scatterFromFirst(wholeColumn(c), layout_, ownColumn(c));
    }
    toSweepOrder(order, 1, nullptr, {own_.data(), owned, b.width}, x);
  }

  /// Solves in place for the columns of whole_. `rhs` is MUMPS's pointer to them.
  void substitute(double*& rhs, int /*count*/) {
    rhs = whole_.data();
    runSubstitution();
  }

  /// Each column is first brought into the range of float.
  void substitute(float*& rhs, int count) {
    const std::size_t size = whole_.size() / count;
    std::array<double, blockWidth> peaks{};
    rounded_.resize(whole_.size());
    for (int c = 0; c < count; ++c) {
      const double* column = whole_.data() + c * size;
      peaks[c] = std::accumulate(column, column + size, DBL_MIN,
                                 [](double peak, double entry) { return max(peak, std::fabs(entry)); });
      std::transform(column, column + size, rounded_.data() + c * size,
                     [unit = 1 / peaks[c]](double entry) { return static_cast<float>(unit * entry); });
    }
    rhs = rounded_.data();
    runSubstitution();
    for (int c = 0; c < count; ++c) {
      std::transform(rhs + c * size, rhs + (c + 1) * size, whole_.data() + c * size,
                     [peak = peaks[c]](float entry) { return peak * entry; });
    }
  }

  void runSubstitution() {
    if (mumps_->run(MumpsInstance::solution) < 0) {
      throw InternalError("Loxos: " + mumps_->failureOf("solve") + '.');
    }
  }

  void require(bool holds, const char* step) const {
    if (!holds) {
      throw SetupFailure(mumps_->failureOf(step));
    }
  }

  double bytesNeeded() const { return 1e6 * mumps_->local(MumpsInstance::megabytesNeeded); }

  /// Linux promises memory that it does not have, so a failed allocation cannot be waited for.
  void requireRoom(const char* what, double bytesHere) const {
    Communicator& comm = partition_.comm();
    if (!comm.hasRoomFor(bytesHere)) {
      throw SetupFailure(concat(what, " needs ", std::fixed, std::setprecision(0), comm.max(bytesHere) / 1e6,
                                " MB on one rank, which is more than is free"));
    }
  }

  /// The graph is ordered on the first rank, and PORD ends the process if its copies do not fit there.
  void requireRoomForGraph(const ScaledMatrix& matrix) const {
    constexpr double bytesPerEntry = 24;
    constexpr double bytesPerRow = 200;
    const double whole =
        bytesPerEntry * matrix.entries + bytesPerRow * static_cast<double>(partition_.size());
    requireRoom("the analysis",
                2.0 * sizeof(MUMPS_INT) * matrix.A.rows.numEntries() + (isFirst_ ? whole : 0));
  }

  Partition partition_;  ///< it keeps the communicator alive for as long as MUMPS needs it
  bool isFirst_;
  bool isSymmetric_;
  /// MUMPS starts in double precision, so that its version is checked in the library that a host program may
  /// have replaced.
  std::unique_ptr<MumpsInstance> mumps_;
  FillOrdering ordering_ = FillOrdering::Local;
  FactorSize size_;
  std::uint64_t pattern_ = 0;
  double numOwnEntries_ = 0;
  std::vector<MUMPS_INT> pivotPlaces_;  ///< on the first rank
  bool hasFactor_ = false;
  Network::Layout layout_;
  std::vector<double> own_;
  std::vector<double> whole_;
  std::vector<float> rounded_;
};

}  // namespace

bool canFactorize(const Communicator& comm) {
  return comm.fortranHandle().has_value();
}

bool canFactorizeInSingle() {
  return MumpsInstance::hasSinglePrecision;
}

std::shared_ptr<SparseFactorization> sparseFactorizationOn(const Partition& partition, bool isSymmetric) {
  return std::make_shared<Mumps>(partition, isSymmetric);
}

}  // namespace Loxos::Details
