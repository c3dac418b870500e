// Why plasma codes use high-order elements:  example_magnetic_field temperature.svg
//
// This is NIMROD's benchmark. The field follows the contours of psi = sin(pi x) sin(pi y), heat flows a
// million times faster along it than across it, and the source is such that the temperature is exactly psi.
// Bilinear elements leak heat across the field and stay far too cold. Biquadratic ones on the same points do
// not.

#include <Loxos.hpp>
#include <Tpetra_Core.hpp>
#include <algorithm>
#include <fstream>
#include <iostream>

#include "cg.hpp"
#include "elements.hpp"

constexpr int n = 95;
constexpr double epsilon = 1e-6;

double flux(double x, double y) {
  return std::sin(M_PI * x) * std::sin(M_PI * y);
}

double fieldAngle(double x, double y) {
  return std::atan2(-std::cos(M_PI * x) * std::sin(M_PI * y), std::sin(M_PI * x) * std::cos(M_PI * y));
}

/// The whole of it on rank 0.
Teuchos::ArrayRCP<const double> temperature(int degree) {
  const auto source = [](double x, double y) { return 2 * M_PI * M_PI * epsilon * flux(x, y); };
  const auto [A, b] = assembleConduction(n, degree, fieldAngle, epsilon, source);
  const auto map = A->getDomainMap();
  const auto T = Teuchos::rcp(new Vectors(map, 1));
  const auto M = Loxos::createPreconditioner(A);
  const auto tolerance = Teuchos::parameterList();
  tolerance->set("Convergence Tolerance", 1e-5);  // b is tiny beside A T, so rounding allows little more
  const int iterations = solveWithCG(A, M, T, b, tolerance);

  const bool isFirst = map->getComm()->getRank() == 0;
  Vectors whole(Teuchos::rcp(new Tpetra::Map<>(n * n, isFirst ? n * n : 0, 0, map->getComm())), 1);
  whole.doImport(*T, Tpetra::Import<>(map, whole.getMap()), Tpetra::INSERT);
  const auto values = Teuchos::arcpClone(whole.getData(0)());
  if (isFirst) {
    std::cout << M->getSummary() << "degree " << degree << ": " << iterations
              << " iterations, and the centre has " << values[n * n / 2] << " where it should have 1\n\n";
  }
  return values;
}

/// One rectangle for each run of points in the same band of temperature.
void drawTemperature(const Teuchos::ArrayRCP<const double>& T, int left, const char* title,
                     std::ostream& svg) {
  constexpr int bands = 12;
  const auto band = [&](int i, int j) { return static_cast<int>(std::lround(bands * T[i + n * j])); };
  for (int j = 0; j < n; ++j) {
    for (int i = 0, start = 0; i < n; ++i) {
      if (i + 1 == n || band(i + 1, j) != band(i, j)) {
        const auto channel = [&](int delay) {
          return std::clamp(765 * band(i, j) / bands - 230 * delay, 0, 255);
        };
        svg << "<path d=\"M" << left + start << ' ' << j << 'H' << left + i + 1 << "v1H" << left + start
            << "\" fill=\"rgb(" << channel(0) << ',' << channel(1) << ',' << channel(2) << ")\"/>";
        start = i + 1;
      }
    }
    svg << '\n';
  }
  svg << "<text x=\"" << left << "\" y=\"" << n + 7 << R"(" font-family="sans-serif" font-size="5">)" << title
      << ": centre " << std::round(100 * T[n * n / 2]) / 100 << ", exact 1</text>\n";
}

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard session(&argc, &argv);
  const auto bilinear = temperature(1);
  const auto biquadratic = temperature(2);
  if (Tpetra::getDefaultComm()->getRank() == 0) {
    const char* path = argc > 1 ? argv[1] : "temperature.svg";
    std::ofstream svg(path);
    svg << R"(<svg xmlns="http://www.w3.org/2000/svg" width="640" shape-rendering="crispEdges" viewBox="0 0 )"
        << 2 * n + 5 << ' ' << n + 10 << R"("><rect width="100%" height="100%" fill="white"/>)" << '\n';
    drawTemperature(bilinear, 0, "bilinear", svg);
    drawTemperature(biquadratic, n + 5, "biquadratic", svg);
    std::cout << (svg << "</svg>\n" << std::flush ? "wrote " : "could not write ") << path << '\n';
    return svg ? 0 : 1;
  }
}
