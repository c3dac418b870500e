#include "support/RandomMedia.hpp"

#include <cmath>
#include <numeric>

namespace Loxos::Testing {

Medium::Medium(int side)
    : side_(side), conductivity_(size(), 1.0), eastFactor_(size(), 1.0), southFactor_(size(), 1.0) {}

Medium& Medium::addPocket(int width, int row, int column, double wall) {
  for (int i = 0; i < width + 2; ++i) {
    for (int j = 0; j < width + 2; ++j) {
      conductivity(row + i, column + j) = i % (width + 1) == 0 || j % (width + 1) == 0 ? wall : 1.0;
    }
  }
  return *this;
}

Medium& Medium::sealRectangle(int row, int column, int height, int width, double factor) {
  const auto isInside = [&](int i, int j) {
    return i >= row && i < row + height && j >= column && j < column + width;
  };
  for (int cell = 0; cell < size(); ++cell) {
    const auto [i, j] = std::div(cell, side_);
    eastFactor_[cell] = isInside(i, j) != isInside(i, j + 1) ? factor : eastFactor_[cell];
    southFactor_[cell] = isInside(i, j) != isInside(i + 1, j) ? factor : southFactor_[cell];
  }
  return *this;
}

Medium& Medium::ground() {
  isGrounded_ = true;
  return *this;
}

StencilRow Medium::rowOf(int cell) const {
  StencilRow row;
  double diagonal = isGrounded_ && cell < side_ ? 2 * conductivity_[cell] : 0.0;
  const auto couple = [&](bool exists, int other, const Values& factors) {
    if (exists && factors[std::min(cell, other)] > 0) {
      const double flux =
          factors[std::min(cell, other)] * 2 / (1 / conductivity_[cell] + 1 / conductivity_[other]);
      row.emplace_back(other, -flux);
      diagonal += flux;
    }
  };
  couple(cell >= side_, cell - side_, southFactor_);
  couple(cell % side_ > 0, cell - 1, eastFactor_);
  couple(cell % side_ < side_ - 1, cell + 1, eastFactor_);
  couple(cell < size() - side_, cell + side_, southFactor_);
  row.emplace_back(cell, diagonal > 0 ? diagonal : 1.0);
  return row;
}

Rows Medium::matrix() const {
  return {size(), [&](long long id, StencilRow& row) { row = rowOf(static_cast<int>(id)); }};
}

Values Medium::boundarySource() const {
  Values b(size(), 0.0);
  for (int cell = 0; isGrounded_ && cell < side_; ++cell) {
    b[cell] = 2 * conductivity_[cell];
  }
  return b;
}

Values Medium::times(const Values& x) const {
  Values y(size(), 0.0);
  for (int cell = 0; cell < size(); ++cell) {
    for (const auto& [other, value] : rowOf(cell)) {
      y[cell] += value * x[other];
    }
  }
  return y;
}

std::vector<int> Medium::floatingParts() const {
  constexpr int unseen = -2;
  std::vector<int> partOf(size(), unseen);
  for (int start = 0; start < size(); ++start) {
    std::vector<int> part(partOf[start] == unseen ? 1 : 0, start);
    std::pair<double, int> largest{0, start};
    for (std::size_t next = 0; next < part.size(); ++next) {
      partOf[part[next]] = -1;
      const StencilRow row = rowOf(part[next]);
      largest = std::max(largest, {row.back().second, part[next]});
      for (const auto& entry : row) {
        if (std::exchange(partOf[entry.first], -1) == unseen) {
          part.push_back(static_cast<int>(entry.first));
        }
      }
    }
    const bool floats = part.size() > 1 && !(isGrounded_ && start < side_);
    for (const int cell : part) {
      partOf[cell] = floats ? largest.second : -1;
    }
  }
  return partOf;
}

template <class Real>
Values Medium::solveDirectly(const Values& b) const {
  const std::vector<int> held = floatingParts();
  std::vector<Real> band(static_cast<std::size_t>(size()) * (side_ + 1), 0);
  const auto rowOfFactor = [&](int i) { return band.data() + static_cast<std::ptrdiff_t>(i + 1) * side_; };
  std::vector<Real> x(b.begin(), b.end());
  for (int i = 0; i < size(); ++i) {
    Real* lower = rowOfFactor(i);
    for (const auto& [j, value] : rowOf(i)) {
      if (j <= i && (j == i || (held[i] != i && held[j] != j))) {
        lower[j] = value;
      }
    }
    x[i] = held[i] == i ? 0 : x[i];
    for (int first = std::max(i - side_, 0), j = first; j <= i; ++j) {
      const Real left =
          lower[j] - std::inner_product(lower + first, lower + j, rowOfFactor(j) + first, Real{0});
      lower[j] = j < i ? left / rowOfFactor(j)[j] : std::sqrt(left);
      x[i] = j < i ? x[i] - lower[j] * x[j] : x[i] / lower[i];
    }
  }
  for (int i = size() - 1; i >= 0; --i) {
    x[i] /= rowOfFactor(i)[i];
    for (int j = std::max(i - side_, 0); j < i; ++j) {
      x[j] -= rowOfFactor(i)[j] * x[i];
    }
  }
  return {x.begin(), x.end()};
}

template Values Medium::solveDirectly<double>(const Values&) const;
template Values Medium::solveDirectly<long double>(const Values&) const;

Values Medium::withoutNullPart(Values x) const {
  const std::vector<int> partOf = floatingParts();
  std::vector<long double> sums(size(), 0);
  std::vector<int> counts(size(), 0);
  for (int cell = 0; cell < size(); ++cell) {
    if (partOf[cell] >= 0) {
      sums[partOf[cell]] += x[cell];
      ++counts[partOf[cell]];
    }
  }
  for (int cell = 0; cell < size(); ++cell) {
    x[cell] -= partOf[cell] < 0 ? 0.0 : static_cast<double>(sums[partOf[cell]] / counts[partOf[cell]]);
  }
  return x;
}

double Medium::distance(const Values& x, const Values& y) const {
  Values gap(size());
  std::transform(x.begin(), x.end(), y.begin(), gap.begin(), std::minus<>());
  const auto squaredNorm = [&](const Values& v) {
    const Values rest = withoutNullPart(v);
    return std::inner_product(rest.begin(), rest.end(), rest.begin(), 0.0);
  };
  return std::sqrt(squaredNorm(gap) / squaredNorm(y));
}

Values ownPartOf(const Rows& A, const Values& whole) {
  return A.vector([&](long long id) { return whole[id]; });
}

Values wholeOf(const Rows& A, const Values& own) {
  Values whole(A.size, 0.0);
  std::copy(own.begin(), own.end(), whole.begin() + A.first);
  MPI_Allreduce(MPI_IN_PLACE, whole.data(), static_cast<int>(A.size), MPI_DOUBLE, MPI_SUM, A.comm);
  return whole;
}

void RandomMedia::addFeature(Medium& medium) {
  const int side = medium.side();
  const int width = 1 + below(below(2) == 0 ? 4 : side / 3);
  const int row = below(side - width - 1);
  const int column = below(side - width - 1);
  const double contrast = std::pow(10.0, -4 - 7 * uniform());
  switch (below(8)) {
    case 0:
      medium.sealRectangle(row, column, width + 1, width + 1, 0);
      break;
    case 1:
      medium.sealRectangle(row, column, width + 1, width + 1, contrast);
      break;
    case 2:
      for (int j = 0; j < side; ++j) {
        medium.conductivity(row + 1, j) = contrast;
      }
      break;
    case 3:
      for (int cell = 0; cell < width * width; ++cell) {
        medium.conductivity(row + cell / width, column + cell % width) = 1 / std::sqrt(contrast);
      }
      break;
    default:
      medium.addPocket(width, row, column, contrast);
  }
}

Medium RandomMedia::first() {
  Medium medium(20 + below(31));
  const double decades = below(2) * 2 * uniform();
  for (int cell = 0; cell < medium.size(); ++cell) {
    medium.conductivity(0, cell) = std::pow(10.0, -decades * uniform());
  }
  for (int count = below(4); count > 0; --count) {
    addFeature(medium);
  }
  return below(3) > 0 ? medium.ground() : medium;
}

void RandomMedia::change(Medium& medium) {
  if (below(3) > 0) {
    addFeature(medium);
    return;
  }
  for (int cell = 0; cell < medium.size(); ++cell) {
    medium.conductivity(0, cell) *= 1 + uniform() / 10;
  }
}

Values RandomMedia::source(const Medium& medium) {
  Values b = medium.boundarySource();
  const int kind = below(4);
  if (kind == 0 && b[0] > 0) {
    return b;
  }
  if (kind <= 1) {
    for (int cell = 0; cell < medium.size(); ++cell) {
      const auto [row, column] = std::div(cell, medium.side());
      b[cell] = 1 + std::sin(3.0 * row / medium.side()) * std::cos(5.0 * column / medium.side());
    }
    return medium.times(b);
  }
  std::generate(b.begin(), b.end(), [&] { return kind == 2 ? uniform() - 0.5 : 0.0; });
  b[below(medium.size())] += 1;
  return medium.withoutNullPart(b);
}

}  // namespace Loxos::Testing
