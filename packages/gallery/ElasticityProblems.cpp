#include "gallery/ElasticityProblems.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "gallery/TensorCell.hpp"

namespace Loxos::Tools {
namespace {

struct Body {
  const char* name;
  int dimension;
  int degree;
  int slenderness;  ///< its length over its width
};

constexpr std::array bodies{Body{"elastic2d", 2, 1, 1}, Body{"elastic2d-q2", 2, 2, 1},
                            Body{"elastic3d", 3, 1, 1}, Body{"elastic3d-q2", 3, 2, 1},
                            Body{"beam2d", 2, 1, 16},   Body{"beam3d", 3, 1, 16}};

/// Cells of unit node spacing, with a shear modulus of one. The clamped nodes are left out, and x runs
/// slowest.
class ElasticMesh {
 public:
  ElasticMesh(const Body& body, long long size, double poissonRatio)
      : cell_{body.dimension, body.degree, {1.0 * body.degree, 1.0 * body.degree, 1.0 * body.degree}} {
    // A beam has about as many nodes as the square or cube of the same size.
    const double width = static_cast<double>(size) / std::pow(body.slenderness, 1.0 / body.dimension);
    const long long across = body.degree * std::llround(std::ceil(width / body.degree));
    last_ = {across * body.slenderness, across, body.dimension == 3 ? across : 0};
    fillCellMatrix(2 * poissonRatio / (1 - 2 * poissonRatio));
  }

  long long numRows() const { return cell_.dimension * last_[0] * (last_[1] + 1) * (last_[2] + 1); }

  GridIndex nodeOf(long long id) const {
    const long long node = id / cell_.dimension;
    return {node / (last_[1] + 1) / (last_[2] + 1) + 1, node % (last_[1] + 1),
            node / (last_[1] + 1) % (last_[2] + 1)};
  }

  void fillRow(long long id, StencilRow& row) const {
    const int d = cell_.dimension;
    std::map<long long, double> sums;
    for (int own = 0; own < cell_.numFunctions(); ++own) {
      GridIndex corner = nodeOf(id);
      bool isCell = true;
      for (int axis = 0; axis < d; ++axis) {
        corner[axis] -= cell_.nodeOf(own)[axis];
        isCell =
            isCell && corner[axis] >= 0 && corner[axis] < last_[axis] && corner[axis] % cell_.degree == 0;
      }
      for (int k = 0; isCell && k < d * cell_.numFunctions(); ++k) {
        const GridIndex step = cell_.nodeOf(k / d);
        const long long node =
            ((corner[0] + step[0] - 1) * (last_[2] + 1) + corner[2] + step[2]) * (last_[1] + 1) + corner[1] +
            step[1];
        if (node >= 0) {
          sums[node * d + k % d] += matrix_[static_cast<long long>(own) * d + id % d][k];
        }
      }
    }
    row.insert(row.end(), sums.begin(), sums.end());
  }

 private:
  void fillCellMatrix(double lambda) {
    const int d = cell_.dimension;
    const int size = d * cell_.numFunctions();
    matrix_.assign(size, std::vector(size, 0.0));
    for (const CellSample& sample : cell_.samplesAt(gaussRule(cell_.degree + 1))) {
      for (int k = 0; k < size * size; ++k) {
        const Position& a = sample.gradients[k / size / d];
        const Position& b = sample.gradients[k % size / d];
        const int p = k / size % d;
        const int q = k % d;
        matrix_[k / size][k % size] +=
            sample.weight * (lambda * a[p] * b[q] + a[q] * b[p] + (p == q ? inner(a, b) : 0.0));
      }
    }
  }

  TensorCell cell_;
  GridIndex last_{};  ///< the highest node along each axis
  std::vector<std::vector<double>> matrix_;
};

}  // namespace

std::vector<std::string> elasticityNames() {
  std::vector<std::string> names(bodies.size());
  std::transform(bodies.begin(), bodies.end(), names.begin(), [](const Body& body) { return body.name; });
  return names;
}

GalleryProblem elasticityProblem(const GalleryChoice& choice) {
  const Body body = *std::find_if(bodies.begin(), bodies.end(),
                                  [&](const Body& known) { return choice.name == known.name; });
  const ElasticMesh mesh(body, choice.size, choice.poissonRatio.value_or(0.3));
  const auto positionOf = [mesh, h = 1 / static_cast<double>(choice.size)](long long id) {
    const GridIndex node = mesh.nodeOf(id);
    return Position{h * static_cast<double>(node[0]), h * static_cast<double>(node[1]),
                    h * static_cast<double>(node[2])};
  };
  return {{body.dimension, choice.size},
          mesh.numRows(),
          [mesh](long long id, StencilRow& row) { mesh.fillRow(id, row); },
          positionOf,
          body.dimension};
}

double rigidBodyMode(const GalleryProblem& problem, int k, long long id) {
  const int d = problem.numEquations;
  const auto component = static_cast<int>(id % d);
  if (k < d) {
    return component == k ? 1 : 0;
  }
  const int from = k - d;
  const int to = (from + 1) % d;
  const Position x = problem.positionOf(id);
  return component == from ? -x[to] : (component == to ? x[from] : 0.0);
}

}  // namespace Loxos::Tools
