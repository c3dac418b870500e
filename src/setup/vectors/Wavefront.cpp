#include "setup/vectors/Wavefront.hpp"

#include <algorithm>
#include <array>

#include "base/Loops.hpp"
#include "setup/vectors/Settings.hpp"

namespace Loxos::Details {

using WavefrontTuning::blockRows;
using WavefrontTuning::mostStepsInPass;

Wavefront::Wavefront(const SparseRows& A) : chunks_(A.numRows()), firstBlock_{0} {
  for (int chunk = 0; chunk < chunks_.count(); ++chunk) {
    firstBlock_.push_back(firstBlock_.back() +
                          roundUp(chunks_.end(chunk) - chunks_.begin(chunk), blockRows) / blockRows);
  }
  blocks_.resize(firstBlock_.back());
  forEach("Loxos::Wavefront::survey", chunks_.count(), [&](int chunk) { surveyChunk(A, chunk); });
}

void Wavefront::surveyChunk(const SparseRows& A, int chunk) {
  const RowRange own = chunks_.rowsOf(chunk);
  const auto blockOf = [&](int i) { return firstBlock_[chunk] + (i - own.begin) / blockRows; };
  for (int first = own.begin; first < own.end; first += blockRows) {
    const RowRange rows{first, min(first + blockRows, own.end)};
    const int* columns = A.columns.data();
    int least = first;
    int greatest = first;
    int outside = 0;
#pragma omp simd reduction(min : least) reduction(max : greatest) reduction(| : outside)
    for (int k = A.offsets(rows.begin); k < A.offsets(rows.end); ++k) {
      const int j = own.holds(columns[k]) ? columns[k] : first;
      least = min(least, j);
      greatest = max(greatest, j);
      outside |= j ^ columns[k];
    }
    blocks_[blockOf(first)] = {
        rows, {blockOf(least), blockOf(greatest) + 1}, outside != 0 ? 0 : mostStepsInPass};
  }
  spreadSlack({firstBlock_[chunk], firstBlock_[chunk + 1]});
}

/// No block can be more than one step ahead of those within its reach.
void Wavefront::spreadSlack(RowRange own) {
  for (int slack = 1; slack < mostStepsInPass; ++slack) {
    int end = own.begin;
    for (int b = own.begin; b < own.end; ++b) {
      end = blocks_[b].slack == slack - 1 ? max(end, blocks_[b].reach.end) : end;
      blocks_[b].slack = b < end ? min(blocks_[b].slack, slack) : blocks_[b].slack;
    }
    int begin = own.end;
    for (int b = own.end - 1; b >= own.begin; --b) {
      begin = blocks_[b].slack == slack - 1 ? min(begin, blocks_[b].reach.begin) : begin;
      blocks_[b].slack = b >= begin ? min(blocks_[b].slack, slack) : blocks_[b].slack;
    }
  }
}

void Wavefront::advanceChunk(int chunk, int firstStep, int steps, const Relax& relax) const {
  const int end = firstBlock_[chunk + 1];
  std::array<int, mostStepsInPass> next{};  // by step, the first block that has not taken it
  next.fill(firstBlock_[chunk]);
  while (next[0] < end) {
    for (int step = 0; step < steps; ++step) {
      const int leader = step == 0 ? next[0] + 1 : end;
      for (int& b = next[step]; b < leader && (step == 0 || blocks_[b].reach.end <= next[step - 1]); ++b) {
        if (step < blocks_[b].slack) {
          relax({chunk, b, blocks_[b].rows, firstStep + step, step + 1 == steps});
        }
      }
    }
  }
}

void Wavefront::run(int steps, const std::function<void(int)>& exchange, const Relax& relax) const {
  for (int passesLeft = roundUp(steps, mostStepsInPass) / mostStepsInPass, first = 0; passesLeft > 0;
       --passesLeft) {
    const int count = (steps - first) / passesLeft;
    forEach("Loxos::Wavefront::advance", chunks_.count(),
            [&](int chunk) { advanceChunk(chunk, first, count, relax); });
    for (int step = 0; step < count; ++step) {
      exchange(first + step);
      forEach("Loxos::Wavefront::catchUp", chunks_.count(), [&](int chunk) {
        for (int b = firstBlock_[chunk]; b < firstBlock_[chunk + 1]; ++b) {
          if (blocks_[b].slack <= step) {
            relax({chunk, b, blocks_[b].rows, first + step, step + 1 == count});
          }
        }
      });
    }
    first += count;
  }
}

}  // namespace Loxos::Details
