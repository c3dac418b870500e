#include <numeric>
#include <random>
#include <set>

#include "c/UserRows.hpp"
#include "distributed/Graphs.hpp"
#include "distributed/MpiNetwork.hpp"
#include "distributed/Parts.hpp"
#include "setup/Sampling.hpp"
#include "setup/preprocessing/RowScaling.hpp"
#include "setup/reuse/Drift.hpp"
#include "setup/vectors/Signs.hpp"
#include "support/CoreFixtures.hpp"

namespace Loxos::Testing {
namespace {

/// The Laplacian of an insulated chain whose points are numbered at random, with entry (i, j) multiplied by
/// factor(i, j).
Rows shuffledChain(int size, const std::function<double(long long, long long)>& factor) {
  std::vector<int> pointAt(size);
  std::iota(pointAt.begin(), pointAt.end(), 0);
  std::shuffle(pointAt.begin(), pointAt.end(), std::mt19937(size));
  std::vector<StencilRow> rows(size);
  for (int k = 0; k + 1 < size; ++k) {
    for (const auto& [i, j] :
         std::vector{std::pair(pointAt[k], pointAt[k + 1]), {pointAt[k + 1], pointAt[k]}}) {
      rows[i].insert(rows[i].end(), {{i, factor(i, i)}, {j, -factor(i, j)}});
    }
  }
  return {size, [&](long long id, StencilRow& row) { row = rows[id]; }};
}

Matrix matrixOf(const Rows& A) {
  const auto comm = std::make_shared<Communicator>(networkOf(A.comm));
  return canonicalCopy(
      UserRows(comm, 0, A.numOwned(), A.offsets.data(), A.columns.data(), A.values.data()).view().A);
}

long long roundsOf(const Matrix& A, const std::function<void()>& work) {
  Traffic traffic;
  const Communicator::Charge charge(A.comm(), traffic);
  work();
  return traffic.reductions;
}

constexpr int chainLength = 40000;
/// A round for each rank boundary that a path crosses would make thousands.
constexpr int fewRounds = 120;

TEST(Rounds, ConnectedPartsTakeFewWhateverTheNumbering) {
  const Matrix A = matrixOf(shuffledChain(chainLength, [](long long, long long) { return 1.0; }));
  Parts parts;
  EXPECT_LE(roundsOf(A, [&] { parts = connectedComponents(A); }), fewRounds);
  EXPECT_EQ(parts.count, 1);
  EXPECT_EQ(toVector(parts.partOf), std::vector<int>(A.numRows(), 0));
}

TEST(Rounds, SoDoTheSignsOfTheSmoothError) {
  const auto sign = [](long long id) { return id == 0 || noiseAt(1, id) > 0 ? 1.0 : -1.0; };
  const Rows rows = shuffledChain(chainLength, [&](long long i, long long j) { return sign(i) * sign(j); });
  const Matrix A = matrixOf(rows);
  Values signs;
  EXPECT_LE(roundsOf(A, [&] { signs = toVector(signsOfSmoothError(A)); }), fewRounds);
  EXPECT_EQ(signs, rows.vector(sign));
}

TEST(Rounds, SoDoesTheScalingOfTheRows) {
  const auto density = [](long long id) { return 2.0 + noiseAt(2, id); };
  const Rows rows = shuffledChain(chainLength, [&](long long i, long long) { return density(i); });
  const Matrix A = matrixOf(rows);
  const EntryPairs pairs = withTransposedEntries(A);
  Values factors;
  EXPECT_LE(roundsOf(A, [&] { factors = toVector(symmetrizingFactors(pairs).value_or(Array<double>())); }),
            fewRounds);
  factors.resize(A.numRows());
  EXPECT_LT(
      rows.distance(factors, rows.vector([&](long long id) { return std::sqrt(density(0) / density(id)); })),
      1e-10);
}

TEST(Rounds, TheSeparatorIsAboutThatOfOneRankAndThePatchTakesNoMoreOnALongerGraph) {
  const Matrix A = matrixOf(galleryRows({"fe-22", 150}));
  const double ofOneRank = separatorWithinRanks(matrixOf(galleryRows({"fe-22", 150}, {}, MPI_COMM_SELF)));
  EXPECT_LE(roundsOf(A, [&] { EXPECT_NEAR(separatorOfWholeGraph(A).value_or(0), 185, 40); }), 10);
  EXPECT_NEAR(ofOneRank, 185, 40) << "a side from an edge, or an L from a corner";
  EXPECT_LE(roundsOf(A, [&] { EXPECT_LE(separatorWithinRanks(A), 225); }), 1);
  const Matrix chain = matrixOf(shuffledChain(chainLength, [](long long, long long) { return 1.0; }));
  EXPECT_LE(roundsOf(chain, [&] { innermostPatch(chain, 1000); }), fewRounds);
}

TEST(Rounds, ThePatchLiesInTheMiddleOnAnyNumberOfRanks) {
  constexpr int side = 101;
  const Matrix A = matrixOf(galleryRows({"fe-22", side}));
  const std::vector<int> patch = innermostPatch(A, 121);
  EXPECT_EQ(A.comm().sum(static_cast<double>(patch.size())), 121);
  for (const int i : patch) {
    EXPECT_LE(std::abs(A.columns.globalId(i) / side - side / 2), 5);
    EXPECT_LE(std::abs(A.columns.globalId(i) % side - side / 2), 5);
  }
}

TEST(Rounds, AShuffledChainIsSolved) {
  const Rows A = shuffledChain(chainLength, [](long long, long long) { return 1.0; });
  const CSolver M(A, {{"coarse: max fill", "0"}});
  EXPECT_EQ(M.figure("null_vectors"), 1);
  EXPECT_LE(M.solve(A.consistentRightHandSide()).iterations, 40);
}

/// One of many ranks that all hold the same, for steps that send no message.
class PretendedRank : public Network {
 public:
  PretendedRank(int rank, int size) : rank_(rank), size_(size) {}

  int rank() const override { return rank_; }
  int size() const override { return size_; }
  void allGather(const long long* own, int count, long long* all) override {
    for (int k = 0; k < count; ++k) {
      std::fill_n(all + startOf(k, size_), size_, own[k]);
    }
  }

  int fortranHandle() const override { refuse(); }
  void sum(double* /*values*/, int /*count*/) override { refuse(); }
  void sum(std::uint64_t& /*value*/) override { refuse(); }
  void sumOnNode(double* /*values*/, int /*count*/) override { refuse(); }
  void max(double* /*values*/, int /*count*/) override { refuse(); }
  void max(long long* /*values*/, int /*count*/) override { refuse(); }
  void broadcast(std::string& /*text*/, int /*from*/) override { refuse(); }
  void allGather(const long long* /*own*/, const Layout& /*layout*/, long long* /*all*/) override {
    refuse();
  }
  void gatherOnFirst(const double* /*own*/, const Layout& /*layout*/, double* /*all*/) override { refuse(); }
  void scatterFromFirst(const double* /*all*/, const Layout& /*layout*/, double* /*own*/) override {
    refuse();
  }
  Request startSend(const void* /*data*/, std::size_t /*bytes*/, int /*to*/) override { refuse(); }
  Request startReceive(void* /*data*/, std::size_t /*bytes*/, int /*from*/) override { refuse(); }
  void wait(Request /*request*/) override { refuse(); }
  MessagesByRank<char> exchange(const MessagesByRank<char>& /*outgoing*/,
                                const std::vector<int>& /*senders*/) override {
    refuse();
  }
  MessagesByRank<char> deliver(const MessagesByRank<char>& /*outgoing*/) override { refuse(); }
  void meetOrAbort(Channel /*channel*/, const char* /*failure*/, double /*seconds*/) override { refuse(); }
  void reset() override { refuse(); }

 private:
  [[noreturn]] static void refuse() { throw std::logic_error("a pretended rank has no one to talk to"); }

  int rank_;
  int size_;
};

TEST(SerialSamples, OnTenThousandRanksTheyKeepTheirSizeAndAreScattered) {
  constexpr int numRanks = 10000;
  constexpr int rowsOnEach = 100;
  const SparseRows identity{tabulate<int>("offsets", rowsOnEach + 1, [](int i) { return i; }),
                            tabulate<int>("columns", rowsOnEach, [](int i) { return i; }),
                            filled("values", rowsOnEach, 1.0)};
  int ofDrift = 0;
  int ofTrials = 0;
  int ofHugeRanks = 0;
  std::set<int> places;
  for (int rank = 0; rank < numRanks; ++rank) {
    const Partition partition(std::make_shared<Communicator>(std::make_unique<PretendedRank>(rank, numRanks)),
                              rowsOnEach);
    const ScaledMatrix level{{partition, Halo(partition, {}, true), identity}, {}, {}};
    ofDrift += length(sketchOf(level.A));
    const Array<bool> isOutside = outsideSample(level);
    ofTrials += static_cast<int>(std::count(isOutside.data(), isOutside.data() + rowsOnEach, false));
    const std::vector<int> sample = toVector(sampledRows(partition));
    places.insert(sample.begin(), sample.end());
    ofHugeRanks += length(sampledRows(partition.withSize(1 << 29)));
  }
  EXPECT_EQ(ofDrift, rowsInSample);
  EXPECT_EQ(ofHugeRanks, rowsInSample);
  EXPECT_NEAR(ofTrials, rowsInSample, rowsInSample / 10.0);
  EXPECT_EQ(places.size(), rowsOnEach) << "the first row of a rank lies on an edge, and is not typical";
}

}  // namespace
}  // namespace Loxos::Testing
