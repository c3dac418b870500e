#include "support/DenseReference.hpp"

#include <gtest/gtest.h>

#include <numeric>
#include <random>

namespace Loxos::Testing {

Dense randomDense(int rows, int columns, int seed, double share) {
  std::mt19937 generator(seed);
  std::uniform_real_distribution<float> uniform(-1, 1);
  Dense dense(rows, std::vector<double>(columns));
  for (auto& row : dense) {
    std::generate(row.begin(), row.end(),
                  [&] { return std::fabs(uniform(generator)) <= share ? uniform(generator) : 0; });
  }
  return dense;
}

Dense randomDefinite(int size, int seed, double share) {
  Dense a = randomDense(size, size, seed, share);
  std::vector<double> diagonal(size, 0.1);
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < i; ++j) {
      a[j][i] = a[i][j];
      diagonal[i] += std::fabs(a[i][j]);
      diagonal[j] += std::fabs(a[i][j]);
    }
  }
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < size; ++j) {
      a[i][j] = i == j ? 1 : a[i][j] / std::sqrt(diagonal[i] * diagonal[j]);
    }
  }
  return a;
}

Dense product(const Dense& a, const Dense& b) {
  Dense c(a.size(), std::vector<double>(b[0].size(), 0.0));
  for (std::size_t i = 0; i < a.size(); ++i) {
    for (std::size_t k = 0; k < b.size(); ++k) {
      for (std::size_t j = 0; j < b[0].size() && a[i][k] != 0; ++j) {
        c[i][j] += a[i][k] * b[k][j];
      }
    }
  }
  return c;
}

Dense transposed(const Dense& a) {
  Dense t(a[0].size());
  for (const auto& row : a) {
    for (std::size_t j = 0; j < row.size(); ++j) {
      t[j].push_back(row[j]);
    }
  }
  return t;
}

std::vector<double> solveDense(Dense a, std::vector<double> b) {
  for (std::size_t p = 0; p < b.size(); ++p) {
    for (std::size_t i = 0; i < b.size(); ++i) {
      const double factor = i == p ? 0 : a[i][p] / a[p][p];
      for (std::size_t j = 0; j < b.size(); ++j) {
        a[i][j] -= factor * a[p][j];
      }
      b[i] -= factor * b[p];
    }
  }
  for (std::size_t i = 0; i < b.size(); ++i) {
    b[i] /= a[i][i];
  }
  return b;
}

void expectNear(const Dense& actual, const Dense& expected, double tolerance) {
  ASSERT_EQ(actual.size(), expected.size());
  for (std::size_t i = 0; i < actual.size(); ++i) {
    for (std::size_t j = 0; j < expected[i].size(); ++j) {
      ASSERT_NEAR(actual[i].at(j), expected[i][j], tolerance) << "at " << i << ", " << j;
    }
  }
}

Details::SparseRows toSparse(const Dense& dense) {
  Details::GrowingRows rows;
  for (const auto& row : dense) {
    for (std::size_t j = 0; j < row.size(); ++j) {
      if (row[j] != 0) {
        rows.columns.push_back(static_cast<int>(j));
        rows.values.push_back(row[j]);
      }
    }
    rows.endRow();
  }
  return toSparseRows(rows);
}

Dense toDense(const Details::SparseRows& rows, int columns) {
  const Details::GrowingRows host = toGrowingRows(rows);
  Dense dense(host.numRows(), std::vector<double>(columns, 0.0));
  for (int i = 0; i < host.numRows(); ++i) {
    for (int k = host.offsets[i]; k < host.offsets[i + 1]; ++k) {
      dense[i].at(host.columns[k]) += host.values.empty() ? 1 : host.values[k];
    }
  }
  return dense;
}

Details::VectorBlock toBlock(const Dense& dense) {
  Details::VectorBlock block(static_cast<int>(dense.size()), static_cast<int>(dense[0].size()));
  std::vector<float> values;
  for (const auto& row : dense) {
    values.insert(values.end(), row.begin(), row.end());
    values.resize(values.size() + block.stride() - block.count, 0.0F);
  }
  block.data = Details::toArray("block", values);
  return block;
}

Dense toDense(const Details::VectorBlock& block) {
  const std::vector<float> values = Details::toVector(block.data);
  Dense dense;
  for (auto row = values.begin(); row != values.end(); row += block.stride()) {
    dense.emplace_back(row, row + block.count);
  }
  return dense;
}

void referenceSweep(const Dense& A, const Dense& b, const std::vector<int>& rows, Dense& x) {
  for (const int i : rows) {
    const std::vector<double> Ax = product({A[i]}, x)[0];
    for (std::size_t c = 0; c < Ax.size(); ++c) {
      x[i][c] += b[i][c] - Ax[c];
    }
  }
}

std::vector<int> ascending(int count) {
  std::vector<int> rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  return rows;
}

}  // namespace Loxos::Testing
