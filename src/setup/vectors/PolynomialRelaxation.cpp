#include "setup/vectors/PolynomialRelaxation.hpp"

#include <array>
#include <cstdint>
#include <utility>
#include <vector>

#include "setup/vectors/Settings.hpp"
#include "setup/vectors/Wavefront.hpp"

namespace Loxos::Details {
namespace {

/// Rows that are summed in step, so that they share the loop's own instructions.
constexpr int rowsInGroup = 4;

/// In 3D the rows within the wave outgrow the caches, and are asked for so many `GroupEntries` ahead.
constexpr int packedEntriesAhead = 64;

/// One entry for each row of a group.
struct GroupEntries {
  std::uint32_t places[rowsInGroup];  ///< the columns, times the unit
  float values[rowsInGroup];
};

/// Some rows of D^-1 A, in single precision.
struct PackedRows {
  std::vector<int> ends;  ///< by group; empty until the rows are packed
  std::vector<GroupEntries> entries;
};

void pack(const SparseRows& A, const float* inverseNorms, RowRange rows, std::uint32_t unit,
          PackedRows& packed) {
  int end = 0;
  for (int first = rows.begin; first < rows.end; first += rowsInGroup) {
    const auto rowAt = [&](int lane) { return min(first + lane, rows.end - 1); };
    int longest = 0;
    for (int lane = 0; lane < rowsInGroup; ++lane) {
      longest = max(longest, A.rowSize(rowAt(lane)));
    }
    packed.entries.resize(max<std::size_t>(packed.entries.size(), end + longest));
    GroupEntries* to = packed.entries.data() + end;
    for (int lane = 0; lane < rowsInGroup; ++lane) {
      const RowView row = A.row(rowAt(lane));
      const float factor = inverseNorms[rowAt(lane)];
      for (int k = 0; k < row.size; ++k) {
        to[k].places[lane] = unit * row.columns[k];
        to[k].values[lane] = factor * static_cast<float>(row.values[k]);
      }
      for (int k = row.size; k < longest; ++k) {
        to[k].places[lane] = unit * first;
        to[k].values[lane] = 0;
      }
    }
    packed.ends.push_back(end += longest);
  }
}

/// One step on Av = 0. `older` holds the step before `v`, and receives the one after. The usual single pack
/// gets its own code, for rows that were packed with that as their unit.
template <bool IsOnePack>
void polynomialStepOn(const PackedRows& A, RowRange rows, PolynomialStep step, const VectorBlock& v,
                      const VectorBlock& older) {
  const auto momentum = static_cast<float>(step.momentum);
  const auto stepLength = static_cast<float>(step.length);
  const float* current = v.row(0);
  const float* previous = momentum == 0 ? current : older.row(0);  // `older` is unset in the first step
  float* next = older.row(0);
  const std::ptrdiff_t stride = IsOnePack ? packSize : v.stride();
  for (std::ptrdiff_t first = 0; first < stride; first += packSize) {
    const GroupEntries* entries = A.entries.data();
    const GroupEntries* const origin = entries;
    std::ptrdiff_t i = rows.begin;
    for (const int end : A.ends) {
      FloatPack sums[rowsInGroup];
      for (; entries != origin + end; ++entries) {
        prefetchFar(entries + packedEntriesAhead);
        LOXOS_UNROLL(4)
        for (int lane = 0; lane < rowsInGroup; ++lane) {
          sums[lane] += entries->values[lane] *
                        FloatPack::load(current + first + entries->places[lane] * (IsOnePack ? 1 : stride));
        }
      }
      LOXOS_UNROLL(4)
      for (int lane = 0; lane < rowsInGroup; ++lane) {
        if (const std::ptrdiff_t place = (i + lane) * stride + first; i + lane < rows.end) {
          relaxed(momentum, stepLength, FloatPack::load(current + place), FloatPack::load(previous + place),
                  sums[lane])
              .store(next + place);
        }
      }
      i += rowsInGroup;
    }
  }
}

}  // namespace

void relaxByPolynomial(const Matrix& A, const Array<float>& inverseNorms, int degree, VectorBlock& vectors,
                       VectorBlock& spare) {
  const std::array<VectorBlock*, 2> blocks{&vectors, &spare};
  for (VectorBlock* block : blocks) {
    A.columns.makeRoomIn(*block);
  }
  const bool isOnePack = vectors.packs == 1 && startOf(A.columns.size(), packSize) <= UINT32_MAX;
  std::vector<PolynomialStep> steps;
  for (int n = 1; n <= degree; ++n) {
    steps.push_back(polynomialStep(n, VectorTuning::polynomialDecay));
  }

  // Only the rows within the wave are held packed, and each chunk uses their memory again.
  const Wavefront wavefront(A.rows);
  std::vector<PackedRows> packed(wavefront.numBlocks());
  std::vector<std::vector<PackedRows>> unused(Chunks(A.numRows()).count());
  const auto relax = [&](const Wavefront::Task& task) {
    PackedRows& rows = packed[task.block];
    if (rows.ends.empty()) {
      if (!unused[task.chunk].empty()) {
        rows = std::move(unused[task.chunk].back());
        unused[task.chunk].pop_back();
      }
      pack(A.rows, inverseNorms.data(), task.rows, isOnePack ? packSize : 1, rows);
    }
    (isOnePack ? polynomialStepOn<true> : polynomialStepOn<false>)(rows, task.rows, steps[task.step],
                                                                   *blocks[task.step % 2],
                                                                   *blocks[1 - task.step % 2]);
    if (task.endsPass) {
      unused[task.chunk].emplace_back(std::exchange(rows, {})).ends.clear();
    }
  };
  wavefront.run(
      degree, [&](int step) { A.columns.exchange(*blocks[step % 2]); }, relax);
  if (degree % 2 == 1) {
    std::swap(vectors, spare);
  }
}

}  // namespace Loxos::Details
