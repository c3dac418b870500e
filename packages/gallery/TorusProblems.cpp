#include "gallery/TorusProblems.hpp"

#include <algorithm>

#include "gallery/Torus.hpp"

namespace Loxos::Tools {
namespace {

/// The flux surfaces are elongated and shifted outwards, and the safety factor rises from about 1.1 to 4.
const Equilibrium nestedSurfaces{
    1.5, {-0.5, -0.5}, {1, 1}, [](double x, double z) {
      const double shear = 1.3 * (1 + 8 * (x * x + z * z));
      return std::array{-z * (1 + 0.6 * x) / shear, (1.4 * (x - 0.04) + 0.3 * z * z) / shear};
    }};

/// An X-point at z = -0.9, with open field lines outside the separatrix.
const Equilibrium singleNull{1.7, {-0.55, -1.1}, {1.1, 1.7}, [](double x, double z) {
                               return std::array{-0.7 * (z + z * z / 0.9), 1.12 * x};
                             }};

/// Whole cells of `degree` spacings, with at least `size` interior points in z.
Torus torusOf(const Equilibrium& equilibrium, const GalleryChoice& choice, long long size, int degree) {
  const long long cellsInZ = (size + degree) / degree;
  const long long cellsInX =
      std::max(std::llround(static_cast<double>(cellsInZ) * equilibrium.extent[0] / equilibrium.extent[1]),
               degree > 1 ? 1LL : 2LL);
  return {equilibrium,
          {cellsInX * degree - 1, cellsInZ * degree - 1},
          std::max((cellsInX + 2) / 4, 3LL) * degree,
          choice.epsilon.value_or(1e-8),
          choice.timeStep ? 1 / *choice.timeStep : 0.0};
}

Position inUnitCube(const Torus& torus, const GridIndex& point) {
  const auto [x, z, phi] = torus.positionOf(point);
  return {(x - torus.corner[0]) / torus.extent[0], (z - torus.corner[1]) / torus.extent[1], phi / (2 * M_PI)};
}

GalleryProblem onPointsOf(const Torus& torus, const RowOfId& fillRow, int unknownsAtPoint = 1) {
  return {{3, torus.sides[1]}, torus.numPoints() * unknownsAtPoint, fillRow, [=](long long id) {
            return inUnitCube(torus, torus.indexOf(id / unknownsAtPoint));
          }};
}

GalleryProblem lagrangeProblem(const GalleryChoice& choice) {
  const bool isNewton = choice.name == "torus-newton";
  const int degree = choice.name == "torus-q3" ? 3 : 2;
  Torus torus = torusOf(nestedSurfaces, choice, choice.size, degree);
  torus.hotSpot = choice.hotSpot.value_or(isNewton ? 0.3 : 0.0);
  torus.flow = choice.flow.value_or(isNewton ? 200 : 0);
  return onPointsOf(torus, lagrangeElements(torus, degree));
}

GalleryProblem hermiteProblem(const GalleryChoice& choice, int dimension) {
  Torus torus = torusOf(singleNull, choice, (choice.size + 1) / 2, 1);
  torus.planes = dimension == 3 ? torus.planes : 1;
  const HermiteUnknowns unknowns{torus, dimension};
  return {{dimension, choice.size}, unknowns.count(), hermiteElements(unknowns), [=](long long id) {
            return inUnitCube(torus, unknowns.nodeOf(id));
          }};
}

/// The electrons' temperature and then the ions' at each point.
GalleryProblem twoTemperatures(const Torus& electrons) {
  constexpr double ionConductivity = 0.01;  // along the field; across it they conduct alike
  constexpr double exchangeRate = 0.01;
  Torus ions = electrons;
  ions.epsilon /= ionConductivity;
  ions.inverseTimeStep /= ionConductivity;
  const std::array ofSpecies{fieldLineMap(electrons, Wall::AtZero), fieldLineMap(ions, Wall::AtZero)};
  const auto fillRow = [=](long long id, StencilRow& row) {
    const long long species = id % 2;
    const double exchange =
        exchangeRate * electrons.volumeAt(electrons.positionOf(electrons.indexOf(id / 2)));
    StencilRow alone;
    ofSpecies[species](id / 2, alone);
    for (const auto& [point, value] : alone) {
      row.emplace_back(2 * point + species,
                       (species == 0 ? 1 : ionConductivity) * value + (point == id / 2 ? exchange : 0));
    }
    row.emplace_back(id + 1 - 2 * species, -exchange);
  };
  return onPointsOf(electrons, fillRow, 2);
}

}  // namespace

std::vector<std::string> torusNames() {
  return {"torus-q2",     "torus-q3",           "torus-newton",     "torus-map",        "torus-guenter",
          "diverted-map", "diverted-potential", "diverted-species", "diverted-bicubic", "diverted-tricubic"};
}

bool takesHotSpot(const std::string& name) {
  return name == "torus-q2" || name == "torus-q3" || name == "torus-newton";
}

GalleryProblem torusProblem(const GalleryChoice& choice) {
  const std::string& name = choice.name;
  if (takesHotSpot(name)) {
    return lagrangeProblem(choice);
  }
  if (name == "diverted-bicubic" || name == "diverted-tricubic") {
    return hermiteProblem(choice, name == "diverted-bicubic" ? 2 : 3);
  }
  if (name == "torus-guenter") {
    const Torus torus = torusOf(nestedSurfaces, choice, choice.size, 1);
    return onPointsOf(torus, symmetricDifferences(torus));
  }
  const Torus torus = torusOf(name == "torus-map" ? nestedSurfaces : singleNull, choice, choice.size, 1);
  return name == "diverted-species"
             ? twoTemperatures(torus)
             : onPointsOf(torus,
                          fieldLineMap(torus, name == "diverted-potential" ? Wall::Sheath : Wall::AtZero));
}

}  // namespace Loxos::Tools
