#include <map>

#include "gallery/LagrangeCell.hpp"
#include "gallery/Torus.hpp"

namespace Loxos::Tools {
namespace {

/// A peaked profile, with a hot spot on the outboard side at phi = 0.
double temperatureAt(const Position& at, double hotSpot) {
  const auto [x, z, phi] = at;
  const double profile = 0.1 + std::exp(-6 * (1.4 * (x - 0.04) * (x - 0.04) + z * z));
  return profile * (1 + hotSpot * std::exp(2 * (std::cos(phi) - 1) - 40 * ((x - 0.2) * (x - 0.2) + z * z)));
}

/// The terms of the weak form at a point. Vectors are for derivatives by x, z and phi.
struct Coefficients {
  Coefficients(const Torus& torus, const Position& at)
      : radius(Torus::radiusAt(at)), along(Torus::directionAt(at)) {
    along[2] /= radius;
    if (torus.hotSpot > 0) {
      constexpr double step = 1e-5;
      const auto moved = [&](double by) {
        return temperatureAt({at[0] + by * along[0], at[1] + by * along[1], at[2] + by * along[2]},
                             torus.hotSpot);
      };
      const double T = moved(0);
      conductivity = T * T * std::sqrt(T);
      sensitivity = 2.5 * conductivity / T * (moved(step) - moved(-step)) / (2 * step);
    }
    if (torus.flow != 0) {
      const double x = 4 * M_PI * at[0];
      const double z = 4 * M_PI * at[1];
      const double speed = torus.flow * torus.epsilon * Torus::majorRadius / radius;
      velocity = {speed * std::sin(x) * std::cos(z), -speed * std::cos(x) * std::sin(z), 0};
    }
  }

  double radius;
  Position along;
  double conductivity = 1;
  double sensitivity = 0;  ///< of the flux along the field to the temperature
  Position velocity{};
};

}  // namespace

std::function<void(long long, StencilRow&)> torusElements(const Torus& torus, int degree) {
  const LagrangeCell cell{
      3, degree, {degree * torus.spacing(), degree * torus.spacing(), degree * torus.planeAngle()}};
  const auto cellRow = [=, samples = cell.samplesAt(gaussRule(degree + 1))](const GridIndex& corner,
                                                                            int own) {
    std::vector<double> row(cell.numFunctions(), 0.0);
    for (const CellSample& sample : samples) {
      Position at = torus.positionOf(corner);
      for (int axis = 0; axis < 3; ++axis) {
        at[axis] += sample.position[axis] * cell.widths[axis];
      }
      const Coefficients c(torus, at);
      // The test function's factors for the gradient and the value of each trial function.
      const double slope = inner(c.along, sample.gradients[own]);
      Position ofGradient{};
      for (int axis = 0; axis < 3; ++axis) {
        const double metric = axis == 2 ? 1 / (c.radius * c.radius) : 1.0;
        ofGradient[axis] = c.conductivity * slope * c.along[axis] + c.velocity[axis] * sample.values[own] +
                           torus.epsilon * metric * sample.gradients[own][axis];
      }
      const double ofValue = c.sensitivity * slope + torus.inverseTimeStep * sample.values[own];
      for (std::size_t f = 0; f < row.size(); ++f) {
        row[f] +=
            sample.weight * c.radius * (inner(ofGradient, sample.gradients[f]) + ofValue * sample.values[f]);
      }
    }
    return row;
  };
  return [=](long long id, StencilRow& row) {
    const GridIndex point = torus.indexOf(id);
    std::map<long long, double> sums;
    for (int own = 0; own < cell.numFunctions(); ++own) {
      const GridIndex place = cell.nodeOf(own);
      const GridIndex corner{point[0] - place[0], point[1] - place[1],
                             (point[2] - place[2] + torus.planes) % torus.planes};
      if ((corner[0] + 1) % degree != 0 || (corner[1] + 1) % degree != 0 || corner[2] % degree != 0) {
        continue;
      }
      const std::vector<double> entries = cellRow(corner, own);
      for (int f = 0; f < cell.numFunctions(); ++f) {
        const GridIndex offset = cell.nodeOf(f);
        if (const GridIndex node{corner[0] + offset[0], corner[1] + offset[1], corner[2] + offset[2]};
            torus.isInterior(node)) {
          sums[torus.idOf(node)] += entries[f];
        }
      }
    }
    row.insert(row.end(), sums.begin(), sums.end());
  };
}

}  // namespace Loxos::Tools
