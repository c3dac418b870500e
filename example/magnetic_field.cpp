// Steady heat conduction along a magnetic field with islands:  example_magnetic_field temperature.svg
// Heat enters at one spot and spreads along its field lines, a million times faster than across them.
#include <Loxos.hpp>
#include <algorithm>
#include <fstream>
#include <iostream>

#include "cg.hpp"

constexpr int n = 192;

/// The field follows the contours of this flux, which has three islands near the radius 0.3.
double flux(double x, double y) {
  const double r = std::hypot(x - 0.5, y - 0.5);
  return std::pow(r * r - 0.09, 2) + 0.05 * r * r * r * std::cos(3 * std::atan2(y - 0.5, x - 0.5));
}

double fieldAngle(double x, double y) {
  constexpr double h = 1e-6;
  return std::atan2(flux(x - h, y) - flux(x + h, y), flux(x, y + h) - flux(x, y - h));
}

/// One rectangle for each run of points in the same band of temperature.
void drawTemperature(const Teuchos::ArrayRCP<const double>& T, std::ostream& svg) {
  constexpr int bands = 20;
  const double hottest = *std::max_element(T.begin(), T.end());
  const auto band = [&](int i, int j) {
    return static_cast<int>(bands * std::sqrt(std::max(T[i + n * j], 0.0) / hottest));
  };
  svg << R"(<svg xmlns="http://www.w3.org/2000/svg" width="480" height="480" shape-rendering="crispEdges" viewBox="0 0 )"
      << n << ' ' << n << "\">\n";
  for (int j = 0; j < n; ++j) {
    for (int i = 0, start = 0; i < n; ++i) {
      if (i + 1 == n || band(i + 1, j) != band(i, j)) {
        const auto channel = [&](int delay) {
          return std::clamp(765 * band(i, j) / bands - 230 * delay, 0, 255);
        };
        svg << "<path d=\"M" << start << ' ' << n - 1 - j << 'H' << i + 1 << "v1H" << start
            << "\" fill=\"rgb(" << channel(0) << ',' << channel(1) << ',' << channel(2) << ")\"/>\n";
        start = i + 1;
      }
    }
  }
  svg << "</svg>\n";
}

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard session(&argc, &argv);
  const auto A = diffusionMatrix(n, fieldAngle, 1e-6);
  const auto map = A->getDomainMap();
  const auto T = Teuchos::rcp(new Vectors(map, 1));
  const auto source = Teuchos::rcp(new Vectors(map, 1));
  for (Id id = map->getMinGlobalIndex(); id <= map->getMaxGlobalIndex(); ++id) {
    const auto [j, i] = std::div(static_cast<int>(id), n);
    const double distance = std::hypot((i + 1.0) / (n + 1) - 0.12, (j + 1.0) / (n + 1) - 0.5);
    source->replaceGlobalValue(id, 0, std::exp(-std::pow(distance / 0.03, 2)));
  }

  const int iterations = solveWithCG(A, Loxos::createPreconditioner(A), T, source);

  const bool isFirst = map->getComm()->getRank() == 0;
  Vectors whole(Teuchos::rcp(new Tpetra::Map<>(n * n, isFirst ? n * n : 0, 0, map->getComm())), 1);
  whole.doImport(*T, Tpetra::Import<>(map, whole.getMap()), Tpetra::INSERT);
  if (isFirst) {
    const char* path = argc > 1 ? argv[1] : "temperature.svg";
    std::ofstream file(path);
    drawTemperature(whole.getData(0), file);
    std::cout << "CG converged in " << iterations << " iterations; "
              << (file.flush() ? "wrote " : "could not write ") << path << '\n';
    return file ? 0 : 1;
  }
}
