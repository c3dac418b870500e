#include "gallery/TorusProblems.hpp"

#include <algorithm>

#include "gallery/Torus.hpp"

namespace Loxos::Tools {

std::vector<std::string> torusNames() {
  return {"torus-q2", "torus-q3", "torus-map", "torus-newton"};
}

GalleryProblem torusProblem(const GalleryChoice& choice) {
  const bool isMap = choice.name == "torus-map";
  const bool isNewton = choice.name == "torus-newton";
  const int degree = isMap ? 1 : (choice.name == "torus-q3" ? 3 : 2);
  const long long cells = (choice.size + degree) / degree;
  const Torus torus{cells * degree - 1,
                    std::max((cells + 2) / 4, 3LL) * degree,
                    choice.epsilon.value_or(1e-8),
                    choice.timeStep ? 1 / *choice.timeStep : 0.0,
                    choice.hotSpot.value_or(isNewton ? 0.3 : 0.0),
                    choice.flow.value_or(isNewton ? 200 : 0)};
  return {{3, torus.side},
          torus.numRows(),
          isMap ? fieldLineMap(torus) : torusElements(torus, degree),
          [torus](long long id) {
            const auto [x, z, phi] = torus.positionOf(torus.indexOf(id));
            return Position{x + 0.5, z + 0.5, phi / (2 * M_PI)};
          }};
}

}  // namespace Loxos::Tools
