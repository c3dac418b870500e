#pragma once

#include <functional>
#include <vector>

#include "sparse/SparseRows.hpp"

namespace Loxos::Details {

/// Runs many steps of a Jacobi-like iteration in few passes through memory. Each step follows the one before
/// as closely as the matrix's bandwidth allows, and so finds its rows in cache. Rows near other ranks and
/// threads catch up afterwards, a step at a time. The result is that of whole steps, to the bit.
///
/// Step s may read the values of step s - 1 in its columns, and overwrite those of step s - 2 in its rows.
class Wavefront {
 public:
  /// The pattern of A is symmetric.
  explicit Wavefront(const SparseRows& A);

  int numBlocks() const { return firstBlock_.back(); }

  /// One step on one block of rows.
  struct Task {
    int chunk;
    int block;
    RowRange rows;
    int step;
    bool endsPass;  ///< the wave leaves these rows after it
  };
  using Relax = std::function<void(const Task&)>;

  /// Calls `relax` on all rows for each step from 0 to steps - 1, and exchange(step) once for each,
  /// before the rows with ghost columns take that step.
  void run(int steps, const std::function<void(int)>& exchange, const Relax& relax) const;

 private:
  struct Block {
    RowRange rows;
    RowRange reach;  ///< the blocks of its chunk that it is coupled to lie within these
    int slack;       ///< the steps that it can take with nothing from outside its chunk
  };

  void surveyChunk(const SparseRows& A, int chunk);
  void spreadSlack(RowRange own);
  void advanceChunk(int chunk, int firstStep, int steps, const Relax& relax) const;

  Chunks chunks_;
  std::vector<int> firstBlock_;  ///< by chunk
  std::vector<Block> blocks_;
};

}  // namespace Loxos::Details
