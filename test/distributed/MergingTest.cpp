#include <numeric>

#include "distributed/Merging.hpp"
#include "distributed/Migration.hpp"
#include "distributed/MpiNetwork.hpp"
#include "support/CoreFixtures.hpp"

namespace Loxos::Testing {
namespace {

using Groups = std::vector<std::vector<int>>;

/// Each rank of the chain is tied to the next.
std::vector<NeighbourWeights> weightsAlong(const std::vector<int>& chain) {
  std::vector<NeighbourWeights> weights(chain.size());
  for (std::size_t k = 1; k < chain.size(); ++k) {
    weights[chain[k - 1]][chain[k]] = weights[chain[k]][chain[k - 1]] = 10;
  }
  return weights;
}

TEST(SerialMerging, RanksJoinTheirNeighboursWhateverTheirNumbers) {
  const std::vector<GlobalId> sizes(6, 5);
  EXPECT_EQ(groupRanks(sizes, weightsAlong({0, 1, 2, 3, 4, 5}), 10), (Groups{{0, 1}, {2, 3}, {4, 5}}));
  EXPECT_EQ(groupRanks(sizes, weightsAlong({0, 3, 1, 4, 2, 5}), 10), (Groups{{0, 3}, {1, 4}, {2, 5}}));
  EXPECT_EQ(groupRanks(sizes, weightsAlong({0, 3, 1, 4, 2, 5}), 5).size(), 6U);
}

TEST(SerialMerging, TheClosestTieWinsAndARankThatIsLeftOverJoinsANeighbour) {
  std::vector<NeighbourWeights> weights = weightsAlong({1, 0, 2, 3, 4});
  weights[0][2] = weights[2][0] = 50;
  EXPECT_EQ(groupRanks({5, 5, 5, 5, 5}, weights, 10), (Groups{{0, 2, 1}, {3, 4}}));
}

TEST(SerialMerging, RanksWithoutTiesStillMergeAndEmptyOnesLeadNone) {
  EXPECT_EQ(groupRanks({0, 3, 3, 0, 3}, std::vector<NeighbourWeights>(5), 100),
            (Groups{{0}, {1, 2, 4}, {3}}));
}

TEST(Merging, VectorsFollowTheirIdsToTheRankThatTakesThem) {
  const Partition fine(std::make_shared<Communicator>(networkOf(MPI_COMM_WORLD)), 4);
  const int last = fine.comm().size() - 1;
  // The first rank reads from the last alone.
  const Halo halo(fine, fine.comm().rank() == 0 && last > 0 ? std::vector<GlobalId>{fine.size() - 1}
                                                            : std::vector<GlobalId>());
  const auto [before, after] = mergeNeighbours(halo, 2, 4);
  EXPECT_EQ(before.isInRankOrder(), last < 2);
  EXPECT_EQ(before.ownedByLowerRanks(), 2 * fine.comm().rank());
  EXPECT_EQ(before.ownerOf(min(2, 2 * last)), last);
  EXPECT_EQ(after.ownerOf(min(2, 2 * last)), 0);

  const Migration migration(before, after);
  std::vector<GlobalId> ids(migration.size());
  std::iota(ids.begin(), ids.begin() + 2, before.first());
  migration.move(ids.data(), 1);
  for (int k = 0; k < after.numOwned(); ++k) {
    EXPECT_EQ(ids[k], after.first() + k);
  }
}

}  // namespace

}  // namespace Loxos::Testing
