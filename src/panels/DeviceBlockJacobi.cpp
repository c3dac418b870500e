#include "panels/DeviceBlockJacobi.hpp"

#include "base/Random.hpp"
#include "base/Stage.hpp"
#include "krylov/KrylovMethod.hpp"
#include "panels/DiagonalBlock.hpp"
#include "sparse/RowBuilder.hpp"

namespace Loxos::Details {
namespace {

constexpr int blockSize = panelHeight * panelHeight;

/// The items are positions, so a team has whole panels. It forms their residuals, and then solves with their
/// blocks.
template <int Width>
struct BlockJacobiKernel {
  using Sums = Pack<double, Width>;
  static_assert(Team::numThreads / warpWidth % panelHeight == 0);

  CompressedRows<float> couplings;
  const double* diagonal;
  const int* rowAt;
  const double* inverses;
  JacobiStep step;
  double* residual;

  KOKKOS_INLINE_FUNCTION void operator()(const Team& team) const {
    team.forItems([&](int position) {
      const int i = rowAt[position];
      Sums left = i < 0 ? Sums() : Sums::load(step.b + startOf(i, Width));
      if (i >= 0 && step.x != nullptr) {
        left = left - (couplings.product<Width>(team, i, step.x) +
                       diagonal[i] * Sums::load(step.x + startOf(i, Width)));
      }
      team.once([&] { left.store(residual + startOf(position, Width)); });
    });
    team.wait();
    team.forItems([&](int position) { team.once([&] { update(position); }); });
  }

  KOKKOS_INLINE_FUNCTION void update(int position) const {
    const int first = position - position % panelHeight;
    const double* row = inverses + startOf(first, panelHeight) + position % panelHeight;
    Sums correction;
    for (int k = 0; k < panelHeight; ++k) {
      correction += row[startOf(k, panelHeight)] * Sums::load(residual + startOf(first + k, Width));
    }
    for (int c = 0; c < Width && rowAt[position] >= 0; ++c) {
      step.update(startOf(rowAt[position], Width) + c, correction[c]);
    }
  }
};

Array<double> invertedBlocks(const SparseRows& A, const Array<int>& rowAt, const Array<int>& positionOf) {
  auto inverses = uninitialized<double>("Loxos::Panels::inverses", rowAt.size() * panelHeight);
  forEach("Loxos::Panels::invertBlocks", length(rowAt) / panelHeight, [&](int panel) {
    std::array<double, blockSize> block{};
    std::array<double, panelHeight> excess{};
    for (int lane = 0; lane < panelHeight; ++lane) {
      block[startOf(lane, panelHeight + 1)] = 1;  // which stays in the padding
      const int i = rowAt(startOf(panel, panelHeight) + lane);
      const RowView row = i < 0 ? RowView{} : A.row(i);
      for (int k = 0; k < row.size; ++k) {
        if (const int j = row.columns[k]; j < A.numRows() && positionOf(j) / panelHeight == panel) {
          block[positionOf(j) % panelHeight * panelHeight + lane] = row.values[k];
        }
      }
    }
    invertDiagonalBlock(block.data(), excess.data(), &inverses(startOf(panel, blockSize)));
  });
  return inverses;
}

SparseRows rowsOfBlocks(const Array<double>& blocks, const Array<int>& rowAt, const Array<int>& positionOf) {
  return buildRows("Loxos::Panels::rowsOfBlocks", Chunks(length(positionOf)), Content::Values,
                   static_cast<double>(blocks.size()), [&](int, int i, RowWriter& out) {
                     const int lane = positionOf(i) % panelHeight;
                     for (int position = positionOf(i) - lane, k = 0; k < panelHeight; ++k, ++position) {
                       out.addIf(rowAt(position) >= 0, rowAt(position),
                                 blocks(startOf(position, panelHeight) + lane));
                     }
                   });
}

/// A bound on the eigenvalues of D^-1 A, from Ritz values. The Krylov method has D^-1 for its matrix and A
/// for its preconditioner, which gives the same spectrum, and needs no copy of A in double precision.
double topOfSpectrumOf(const Matrix& inverse, bool isSymmetric, const DeviceOperator& A) {
  // A mode that lies above the others by the margin grows ten thousand times in these steps. That is enough
  // to show it, however small its share of a random start.
  constexpr int steps = 16;
  constexpr double margin = 1.1;
  const DeviceArray<double> withGhosts(A.vectorSize());
  const auto multiply = [&](Vectors r, Vectors z) {
    const Vectors x{withGhosts.data(), 1, Memory::Device};
    fillColumns(inverse.numRows(), x.columns(), r.readColumns());
    A.residual(0, x, -1, x, z);
  };
  const LinearSystem system{PlacedMatrix(inverse, {Kernels::Portable}), multiply, {}, isSymmetric};
  const VectorSpace space(system.A, 1);
  const auto noise =
      space.tabulate([&](int i, int) { return PointRandom(0, inverse.rowPartition.first() + i)(0); });
  const auto method = startKrylovMethod({system, space, noise, space.constant(1)});
  while (method->steps() < steps && method->state(0) == KrylovRun::State::Running) {
    method->step();
  }
  double top = 1;
  for (const std::complex<double>& value : method->ritzValues(0)) {
    top = max(top, std::abs(value));
  }
  return margin * top;
}

/// The number of chunks does not depend on the threads, and so neither do the panels.
Chunks chunksForGrouping(int numRows) {
  constexpr int rowsOfChunk = 1 << 15;
  return {numRows, std::clamp(numRows / rowsOfChunk, 1, Chunks::most)};
}

}  // namespace

DeviceBlockJacobi::DeviceBlockJacobi(const SparseRows& A) {
  const Stage stage("panels");
  rowAt_ = groupSimilarRows(A, chunksForGrouping(A.numRows()));
  rowAtOnDevice_ = DeviceArray(rowAt_);
}

void DeviceBlockJacobi::fill(const Matrix& A, bool isSymmetric, const DeviceOperator& onDevice) {
  const Stage stage("panels");
  const auto positionOf = uninitialized<int>("Loxos::Panels::positionOf", A.numRows());
  forEach("Loxos::Panels::invert", numPositions(), [&](int position) {
    if (rowAt_(position) >= 0) {
      positionOf(rowAt_(position)) = position;
    }
  });
  const Array<double> inverses = invertedBlocks(A.rows, rowAt_, positionOf);
  inverses_ = DeviceArray(inverses);
  const Matrix inverse{A.rowPartition, Halo(A.rowPartition, std::vector<GlobalId>(), true),
                       rowsOfBlocks(inverses, rowAt_, positionOf)};
  topOfSpectrum_ = topOfSpectrumOf(inverse, isSymmetric, onDevice);
}

void DeviceBlockJacobi::relax(const DeviceOperator& A, JacobiStep step, double* residual) const {
  step.coefficients.length /= topOfSpectrum_;
  if (step.x != nullptr) {
    A.exchange(step.x, step.width);
  }
  const auto launch = [&](auto width) {
    forTeamsOnDevice(
        "Loxos::Device::smoothPanels", numPositions(), step.x == nullptr ? 1 : A.lanes(),
        BlockJacobiKernel<decltype(width)::value>{A.couplings(), A.diagonal(), rowAtOnDevice_.data(),
                                                  inverses_.data(), step, residual});
  };
  if (step.width == 1) {
    launch(std::integral_constant<int, 1>());
  } else if (step.width == blockWidth) {
    launch(std::integral_constant<int, blockWidth>());
  } else {
    launch(std::integral_constant<int, widestBlock>());
  }
}

}  // namespace Loxos::Details
