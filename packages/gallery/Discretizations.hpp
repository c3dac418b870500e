#pragma once

#include <array>
#include <functional>
#include <vector>

// Rows of -div(K grad u) with Dirichlet boundaries on the unit square or cube, times h^(2 - dimension)
// for elements and h^2 for differences. Each row is computed on its own, so any rank can make any row.
namespace Loxos::Tools {

using Position = std::array<double, 3>;
using GridIndex = std::array<long long, 3>;
using StencilRow = std::vector<std::pair<long long, double>>;

/// The interior points, numbered with x running fastest. The boundary has the indices -1 and `size`.
struct Grid {
  int dimension;
  long long size;
  bool isPeriodic = false;  ///< along the last axis, which then has one more point and no boundary

  long long numPoints() const {
    return (dimension == 2 ? size : size * size) * (size + (isPeriodic ? 1 : 0));
  }
  double spacing() const { return 1 / static_cast<double>(size + 1); }
  GridIndex indexOf(long long id) const {
    return dimension == 2 ? GridIndex{id % size, id / size, 0}
                          : GridIndex{id % size, id / size % size, id / size / size};
  }
  Position positionOf(const GridIndex& index) const;
  bool isInterior(const GridIndex& index) const;
  long long idOf(const GridIndex& index) const { return index[0] + size * (index[1] + size * index[2]); }
};

/// K = scale (epsilon I + (1 - epsilon) b b^T), for a unit direction b.
struct Conductivity {
  Position direction;
  double epsilon;
  double scale = 1;

  double operator()(int p, int q) const {
    return scale * ((p == q ? epsilon : 0.0) + (1 - epsilon) * direction[p] * direction[q]);
  }
};

using ConductivityField = std::function<Conductivity(const Position&)>;

/// The paper's seven-point stencil, with its mixed derivative along the rising diagonal.
void sevenPointRow(const Grid& grid, const Conductivity& K, long long id, StencilRow& row);

/// Bilinear or trilinear elements, with K taken at the centre of each cell.
void multilinearRow(const Grid& grid, const ConductivityField& K, long long id, StencilRow& row);

/// Where the irregular mesh has a point: up to 0.35 h from its place on the grid, in each direction.
Position irregularPosition(const Grid& grid, const GridIndex& index);

/// Linear triangles on the irregular mesh, each cell cut along its Delaunay diagonal.
void irregularTriangleRow(const Grid& grid, const Conductivity& K, long long id, StencilRow& row);

}  // namespace Loxos::Tools
