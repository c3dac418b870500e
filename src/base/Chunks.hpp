#pragma once

#include "base/Arrays.hpp"

namespace Loxos::Details {

struct RowRange {
  int begin;
  int end;

  bool holds(int j) const { return static_cast<unsigned>(j - begin) < static_cast<unsigned>(end - begin); }
};

/// A rank's rows cut into one consecutive range per thread. Kernels that are sequential by nature
/// or need scratch memory run one chunk per thread, and treat other chunks like other ranks.
class Chunks {
 public:
  Chunks() = default;
  Chunks(int rows, int count) : rows_(rows), count_(count) {}
  explicit Chunks(int rows) : Chunks(rows, min(max(rows / leastRows, 1), min(threads(), most))) {}

  int count() const { return count_; }
  int begin(int chunk) const { return static_cast<int>(startOf(chunk, rows_) / count_); }
  int end(int chunk) const { return begin(chunk + 1); }
  RowRange rowsOf(int chunk) const { return {begin(chunk), end(chunk)}; }
  int chunkOf(int row) const { return static_cast<int>((startOf(row + 1, count_) - 1) / rows_); }
  int longest() const { return rows_ / count_ + 1; }

  /// True if `rows` rows form a single chunk, whatever the number of threads.
  static bool isAlwaysOne(int rows) { return rows < 2 * leastRows; }

  static constexpr int most = 128;

  /// If positive, rows are cut as for so many threads. The results are theirs, so tests need not have them.
  static inline int pretendedThreads = 0;

 private:
  static int threads() {
    return pretendedThreads > 0 ? pretendedThreads : defaultInstance<ExecutionSpace>().concurrency();
  }

  static constexpr int leastRows = 2048;  // shorter chunks are mostly boundary
  int rows_ = 0;
  int count_ = 1;
};

/// The shape of a chunk's hash table of points, in which point j goes to the first free slot from j & mask
/// on. The tables of all chunks together are about as large as one array over the points, and near points
/// stay near.
struct TableShape {
  /// No table ever holds more than `mostHeld` of the points.
  TableShape(const Chunks& chunks, int numPoints, double mostHeld) {
    const auto wanted =
        min<double>(numPoints, max<double>(2 * mostHeld, numPoints / static_cast<double>(chunks.count())));
    while (static_cast<double>(mask + 1) < wanted) {
      mask = 2 * mask + 1;
    }
    size = min<std::size_t>(mask + 1, numPoints);
  }

  std::size_t mask = 0;
  std::size_t size = 0;
};

/// Private working memory for each chunk, so that no kernel allocates per row.
template <class T>
class ChunkScratch {
 public:
  ChunkScratch(const Chunks& chunks, std::size_t size)
      : stride_(padded(size)), data_(partlyUsed<T>("Loxos::scratch", stride_ * chunks.count())) {}
  ChunkScratch(const Chunks& chunks, std::size_t size, T value)
      : stride_(padded(size)), data_(filled<T>("Loxos::scratch", stride_ * chunks.count(), value)) {}

  T* of(int chunk) const { return data_.data() + stride_ * chunk; }

 private:
  static std::size_t padded(std::size_t size) {
    constexpr std::size_t cacheLine = 64;
    return (size / cacheLine + 2) * cacheLine;
  }

  std::size_t stride_;
  Array<T> data_;
};

}  // namespace Loxos::Details
