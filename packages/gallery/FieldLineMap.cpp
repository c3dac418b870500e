#include <map>
#include <memory>

#include "gallery/Torus.hpp"

namespace Loxos::Tools {
namespace {

/// Follows the field line through this toroidal angle, by the midpoint rule.
Position endOfFieldLine(const Torus& torus, Position at, double angle) {
  constexpr int steps = 8;
  const auto advanced = [&](const Position& from, const Position& slopeAt, double by) {
    const Position b = torus.directionAt(slopeAt);
    const double length = by * torus.radiusAt(slopeAt) / b[2];
    return Position{from[0] + length * b[0], from[1] + length * b[1], from[2] + by};
  };
  for (int step = 0; step < steps; ++step) {
    at = advanced(at, advanced(at, at, angle / steps / 2), angle / steps);
  }
  return at;
}

/// The four nodes along an axis around a position, each with its weight.
std::array<std::pair<long long, double>, 4> cubicWeights(const Torus& torus, const Position& at, int axis) {
  const double index = (at[axis] - torus.corner[axis]) / torus.spacing(axis) - 1;
  const double t = index - std::floor(index);
  const auto below = static_cast<long long>(std::floor(index));
  return {{{below - 1, -t * (t - 1) * (t - 2) / 6},
           {below, (t + 1) * (t - 1) * (t - 2) / 2},
           {below + 1, -(t + 1) * t * (t - 2) / 2},
           {below + 2, (t + 1) * t * (t - 1) / 6}}};
}

/// From one plane to a neighbour. The field is axisymmetric, so it serves all planes.
struct PlaneMap {
  PlaneMap(const Torus& torus, int direction)
      : direction(direction), sources(torus.pointsInPlane()), users(sources.size()) {
    for (long long node = 0; node < torus.pointsInPlane(); ++node) {
      const Position end =
          endOfFieldLine(torus, torus.positionOf(torus.indexOf(node)), direction * torus.spacing(2));
      for (const auto& [j, inZ] : cubicWeights(torus, end, 1)) {
        for (const auto& [i, inX] : cubicWeights(torus, end, 0)) {
          if (torus.isInterior({i, j, 0})) {
            sources[node].emplace_back(torus.idOf({i, j, 0}), inX * inZ);
            users[torus.idOf({i, j, 0})].emplace_back(node, inX * inZ);
          }
        }
      }
    }
  }

  bool endsAtWall(long long node) const { return sources[node].size() < 16; }

  int direction;
  std::vector<StencilRow> sources;  ///< by node: what the end of its field line is interpolated from
  std::vector<StencilRow> users;    ///< the transpose
};

using RowSums = std::map<long long, double>;

void addConductionAcross(const Torus& torus, Wall wall, long long id, RowSums& sums) {
  const GridIndex point = torus.indexOf(id);
  constexpr std::pair<int, int> faces[] = {{0, -1}, {0, 1}, {1, -1}, {1, 1}};
  for (const auto& [axis, side] : faces) {
    GridIndex other = point;
    other[axis] += side;
    Position face = torus.positionOf(point);
    face[axis] += side * torus.spacing(axis) / 2;
    const double conductance = torus.epsilon * torus.volumeAt(face) / std::pow(torus.spacing(axis), 2);
    sums[id] += torus.isInterior(other) || wall == Wall::AtZero ? conductance : 0.0;
    if (torus.isInterior(other)) {
      sums[torus.idOf(other)] -= conductance;
    }
  }
}

}  // namespace

RowOfId fieldLineMap(const Torus& torus, Wall wall) {
  const auto maps =
      std::make_shared<const std::array<PlaneMap, 2>>(std::array{PlaneMap(torus, 1), PlaneMap(torus, -1)});
  return [=](long long id, StencilRow& row) {
    const long long own = id % torus.pointsInPlane();
    const GridIndex point = torus.indexOf(id);
    const auto idIn = [&](long long plane, long long node) { return torus.idOf({0, 0, plane}) + node; };
    RowSums sums;
    // Half the square of the difference from this node of this plane, in which the row's unknown has a share.
    const auto addDifference = [&](const PlaneMap& map, long long plane, long long node, double share) {
      const Position at = torus.positionOf(torus.indexOf(node));
      const double length = torus.radiusAt(at) * torus.spacing(2) / torus.directionAt(at)[2];
      if (wall == Wall::Sheath && map.endsAtWall(node)) {
        sums[id] += idIn(plane, node) == id ? torus.epsilon * torus.volumeAt(at) / length : 0.0;
        return;
      }
      const double weight = share * torus.volumeAt(at) / (2 * length * length);
      sums[idIn(plane, node)] -= weight;
      for (const auto& [source, value] : map.sources[node]) {
        sums[idIn(plane + map.direction, source)] += weight * value;
      }
    };
    for (const PlaneMap& map : *maps) {
      addDifference(map, point[2], own, -1);
      for (const auto& [node, value] : map.users[own]) {
        addDifference(map, point[2] - map.direction, node, value);
      }
    }
    sums[id] += torus.volumeAt(torus.positionOf(point)) * torus.inverseTimeStep;
    addConductionAcross(torus, wall, id, sums);
    row.insert(row.end(), sums.begin(), sums.end());
  };
}

}  // namespace Loxos::Tools
