#include <cmath>

#include "sparse/Transpose.hpp"
#include "sparse/TripleProduct.hpp"
#include "support/CoreFixtures.hpp"
#include "support/DenseReference.hpp"
#include "support/PretendedThreads.hpp"

namespace Loxos::Testing {
namespace {

double bytesHeld = 0;
double mostBytesHeld = 0;

struct Usage {
  int iterations;
  double bytes;  ///< at the peak of the setup
};

Usage usageOn(int threads, const Rows& A) {
  namespace Hooks = Kokkos::Tools::Experimental;
  const PretendedThreads pretence(threads);
  CSolver M;
  bytesHeld = mostBytesHeld = 0;
  Hooks::set_allocate_data_callback(
      [](Kokkos_Profiling_SpaceHandle, const char*, const void*, std::uint64_t bytes) {
        mostBytesHeld = std::max(mostBytesHeld, bytesHeld += static_cast<double>(bytes));
      });
  Hooks::set_deallocate_data_callback([](Kokkos_Profiling_SpaceHandle, const char*, const void*,
                                         std::uint64_t bytes) { bytesHeld -= static_cast<double>(bytes); });
  M.setUp(A);
  Hooks::set_allocate_data_callback(nullptr);
  Hooks::set_deallocate_data_callback(nullptr);
  return {iterationsToSolve(A, M), mostBytesHeld};
}

TEST(SerialThreads, ManyNeedLittleMoreMemoryAndFewMoreIterationsThanOne) {
  for (const GalleryChoice& choice :
       std::vector{GalleryChoice{"fe-22", 520}, {"unstructured", 300}, {"fd-m45", 520}, {"rotated3d", 64}}) {
    const Rows A = galleryRows(choice);
    const Usage one = usageOn(1, A);
    ASSERT_GT(one.bytes, 12.0 * static_cast<double>(A.values.size()));
    for (const int threads : {8, 64}) {
      const Usage many = usageOn(threads, A);
      EXPECT_LE(many.iterations, 1.1 * one.iterations) << choice.name << " on " << threads;
      EXPECT_LE(many.bytes, 1.2 * one.bytes) << choice.name << " on " << threads;
    }
  }
}

TEST(SerialThreads, EachRowKnowsItsChunk) {
  for (const auto& [rows, count] : std::vector{std::pair{10, 3}, {7, 7}, {1000, 64}, {5, 1}}) {
    const Chunks chunks(rows, count);
    for (int i = 0; i < rows; ++i) {
      EXPECT_TRUE(chunks.rowsOf(chunks.chunkOf(i)).holds(i)) << i << " of " << rows;
    }
  }
}

// Its rows make one chunk, which counts without atomics, though its entries would keep many threads busy.
TEST(SerialThreads, AFewLongRowsTransposeWhole) {
  constexpr int numRows = 4000;
  constexpr int numColumns = 64;
  const SparseRows A = toSparse(Dense(numRows, std::vector(numColumns, 1.0)));
  for (int repeat = 0; repeat < 20; ++repeat) {
    ASSERT_EQ(transposeRows(A, {0, numColumns}, Content::Pattern).numEntries(), A.numEntries());
  }
}

// Columns that lie a power of two apart meet in the hash tables, and every chunk adds to every row of the
// transpose. Whole numbers keep the sums exact.
TEST(SerialThreads, ProductsAndTransposesAreThoseOfOneThread) {
  constexpr int n = 1 << 16;
  GrowingRows rows;
  for (int i = 0; i < n; ++i) {
    for (const int offset : {0, 1, n / 4, n / 2, n / 2 + 1}) {
      rows.columns.push_back((i + offset) % n);
      rows.values.push_back(std::round(100 * noiseAt(offset, i, 0)));
    }
    rows.endRow();
  }
  const SparseRows A = toSparseRows(rows);
  const auto productOn = [&](int threads) {
    const PretendedThreads pretence(threads);
    const GrowingRows product =
        toGrowingRows(tripleProduct(transposeRows(A, {0, n}, Content::Values), {A, {}}, {A, {}}, n, n));
    return std::tuple(product.offsets, product.columns, product.values);
  };
  EXPECT_TRUE(productOn(16) == productOn(1));
}

}  // namespace
}  // namespace Loxos::Testing
