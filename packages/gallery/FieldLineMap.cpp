#include <map>
#include <memory>

#include "gallery/Torus.hpp"

namespace Loxos::Tools {
namespace {

/// Follows the field line through this toroidal angle, by the midpoint rule.
Position endOfFieldLine(Position at, double angle) {
  constexpr int steps = 8;
  const auto advanced = [](const Position& from, const Position& slopeAt, double by) {
    const Position b = Torus::directionAt(slopeAt);
    const double length = by * Torus::radiusAt(slopeAt) / b[2];
    return Position{from[0] + length * b[0], from[1] + length * b[1], from[2] + by};
  };
  for (int step = 0; step < steps; ++step) {
    at = advanced(at, advanced(at, at, angle / steps / 2), angle / steps);
  }
  return at;
}

/// The four nodes of a line around a coordinate, each with its weight.
std::array<std::pair<long long, double>, 4> cubicWeights(const Torus& torus, double coordinate) {
  const double index = (coordinate + 0.5) / torus.spacing() - 1;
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
      : direction(direction), sources(torus.side * torus.side), users(sources.size()) {
    for (long long node = 0; node < torus.side * torus.side; ++node) {
      const Position end =
          endOfFieldLine(torus.positionOf(torus.indexOf(node)), direction * torus.planeAngle());
      for (const auto& [j, inZ] : cubicWeights(torus, end[1])) {
        for (const auto& [i, inX] : cubicWeights(torus, end[0])) {
          if (torus.isInterior({i, j, 0})) {  // the wall is at zero
            sources[node].emplace_back(torus.idOf({i, j, 0}), inX * inZ);
            users[torus.idOf({i, j, 0})].emplace_back(node, inX * inZ);
          }
        }
      }
    }
  }

  int direction;
  std::vector<StencilRow> sources;  ///< by node: what the end of its field line is interpolated from
  std::vector<StencilRow> users;    ///< the transpose
};

}  // namespace

std::function<void(long long, StencilRow&)> fieldLineMap(const Torus& torus) {
  const auto maps =
      std::make_shared<const std::array<PlaneMap, 2>>(std::array{PlaneMap(torus, 1), PlaneMap(torus, -1)});
  return [=](long long id, StencilRow& row) {
    const long long inPlane = torus.side * torus.side;
    const GridIndex point = torus.indexOf(id);
    const double cell = torus.spacing() * torus.spacing() * torus.planeAngle();
    const auto idIn = [&](long long plane, long long node) { return torus.idOf({0, 0, plane}) + node; };
    std::map<long long, double> sums;
    // Half the square of the difference from this node of this plane, in which the row's unknown has a share.
    const auto addDifference = [&](const PlaneMap& map, long long plane, long long node, double share) {
      const Position at = torus.positionOf(torus.indexOf(node));
      const double length = Torus::radiusAt(at) * torus.planeAngle() / Torus::directionAt(at)[2];
      const double weight = share * cell * Torus::radiusAt(at) / (2 * length * length);
      sums[idIn(plane, node)] -= weight;
      for (const auto& [source, value] : map.sources[node]) {
        sums[idIn(plane + map.direction, source)] += weight * value;
      }
    };
    for (const PlaneMap& map : *maps) {
      addDifference(map, point[2], id % inPlane, -1);
      for (const auto& [node, value] : map.users[id % inPlane]) {
        addDifference(map, point[2] - map.direction, node, value);
      }
    }
    const double radius = Torus::radiusAt(torus.positionOf(point));
    sums[id] += cell * radius * torus.inverseTimeStep;
    for (const auto& [dx, dz] : std::vector{std::pair(-1, 0), {1, 0}, {0, -1}, {0, 1}}) {
      const double across = torus.epsilon * torus.planeAngle() * (radius + dx * torus.spacing() / 2);
      sums[id] += across;
      if (const GridIndex other{point[0] + dx, point[1] + dz, point[2]}; torus.isInterior(other)) {
        sums[torus.idOf(other)] -= across;
      }
    }
    row.insert(row.end(), sums.begin(), sums.end());
  };
}

}  // namespace Loxos::Tools
