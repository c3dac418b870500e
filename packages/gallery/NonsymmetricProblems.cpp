#include "gallery/NonsymmetricProblems.hpp"

#include <cmath>

#include "gallery/PlasmaProblems.hpp"
#include "gallery/Stencil.hpp"

namespace Loxos::Tools {
namespace {

/// `flow` is the velocity times h, over the conductivity.
void addUpwindRow(const Position& flow, Stencil& stencil) {
  for (const int side : {-1, 1}) {
    const double alongX = 1 + std::max(-side * flow[0], 0.0);
    const double alongY = 1 + std::max(-side * flow[1], 0.0);
    stencil.add(side, 0, 0, -alongX);
    stencil.add(0, side, 0, -alongY);
    stencil.add(0, 0, 0, alongX + alongY);
  }
}

/// Bilinear elements, without stabilisation.
void addGalerkinRow(const Position& flow, Stencil& stencil) {
  const auto mass = [](int d) { return d == 0 ? 2.0 / 3 : 1.0 / 6; };
  const auto slope = [](int d, double velocity) { return (d == 0 ? 2.0 : -1.0) + velocity * d / 2; };
  for (int k = 0; k < 9; ++k) {
    const int dx = k % 3 - 1;
    const int dy = k / 3 - 1;
    stencil.add(dx, dy, 0, slope(dx, flow[0]) * mass(dy) + mass(dx) * slope(dy, flow[1]));
  }
}

/// The flux through each face takes the gradient along the face from the four points around it.
void addCrossFluxRow(const Position& x, double h, double epsilon, Stencil& stencil) {
  for (int face = 0; face < 4; ++face) {
    const int nx = face < 2 ? 2 * face - 1 : 0;
    const int ny = face < 2 ? 0 : 2 * face - 5;
    const Position b = nimrodField(x[0] + nx * h / 2 - 0.5, x[1] + ny * h / 2 - 0.5);
    const double norm = std::max(std::hypot(b[0], b[1]), 1e-300);
    const double normal = (b[0] * nx + b[1] * ny) / norm;
    const double tangent = (b[1] * nx - b[0] * ny) / norm;
    const double direct = epsilon + (1 - epsilon) * normal * normal;
    stencil.add(0, 0, 0, direct);
    stencil.add(nx, ny, 0, -direct);
    for (const int side : {-1, 1}) {
      const double cross = -side * (1 - epsilon) * normal * tangent / 4;
      stencil.add(-side * ny, side * nx, 0, cross);
      stencil.add(nx - side * ny, ny + side * nx, 0, cross);
    }
  }
}

/// The spacing grows twentyfold from the middle outwards.
void addStretchedRow(const Grid& grid, Stencil& stencil) {
  for (int axis = 0; axis < 2; ++axis) {
    const auto gap = [&](int side) {
      return std::pow(
          20, std::fabs((2 * static_cast<double>(stencil.centre()[axis] + 1) + side) * grid.spacing() - 1));
    };
    for (const int side : {-1, 1}) {
      const double weight = 2 / (gap(-1) + gap(1)) / gap(side);
      stencil.add(0, 0, 0, weight);
      stencil.add(axis == 0 ? side : 0, axis == 1 ? side : 0, 0, -weight);
    }
  }
}

}  // namespace

std::vector<std::string> nonsymmetricNames() {
  return {"upwind", "recirculation", "advection-fe", "cross-flux", "stretched"};
}

GalleryProblem nonsymmetricProblem(const GalleryChoice& choice) {
  const Grid grid{2, choice.size};
  const auto fillRow = [=](long long id, StencilRow& row) {
    const Position x = grid.positionOf(grid.indexOf(id));
    const double peclet = choice.peclet.value_or(choice.name == "advection-fe" ? 1 : 10);
    const double angle = choice.angle.value_or(M_PI / 6);
    const Position direction = choice.name == "recirculation" ? nimrodField(x[0] - 0.5, x[1] - 0.5)
                                                              : Position{std::cos(angle), std::sin(angle), 0};
    const Position flow{peclet * direction[0], peclet * direction[1], 0};
    Stencil stencil(grid, id);
    if (choice.name == "cross-flux") {
      addCrossFluxRow(x, grid.spacing(), choice.epsilon.value_or(1e-4), stencil);
    } else if (choice.name == "stretched") {
      addStretchedRow(grid, stencil);
    } else {
      (choice.name == "advection-fe" ? addGalerkinRow : addUpwindRow)(flow, stencil);
    }
    stencil.add(0, 0, 0, choice.timeStep ? grid.spacing() * grid.spacing() / *choice.timeStep : 0.0);
    stencil.appendTo(row);
  };
  return {grid, grid.numPoints(), fillRow,
          [grid](long long id) { return grid.positionOf(grid.indexOf(id)); }};
}

}  // namespace Loxos::Tools
