#include "benchmark/Sweep.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>

#include "support/Numbers.hpp"
#include "support/Random.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {

std::vector<std::string> sweepProblems(int seed) {
  std::vector<std::string> names;
  for (const char* mesh : {"fd", "fe", "unstructured"}) {
    for (int quarter = 0; quarter < 4; ++quarter) {
      const auto uniform = [&](int index) {
        return (1 + noiseAt(seed, static_cast<long long>(names.size()), index)) / 2.0;
      };
      names.push_back(concat(mesh, ':', std::fixed, std::setprecision(1), 45 * (quarter + uniform(0)), "deg:",
                             std::scientific, std::setprecision(0), std::pow(10, -2 - 6 * uniform(1))));
    }
  }
  return names;
}

std::optional<GalleryChoice> galleryChoiceFor(const std::string& problem, long long size) {
  const std::size_t first = problem.find(':');
  const std::size_t last = problem.rfind(':');
  GalleryChoice choice{problem.substr(0, first), size};
  const std::vector<std::string> names = galleryNames();
  if (std::count(names.begin(), names.end(), choice.name) == 0) {
    return std::nullopt;
  }
  if (first != std::string::npos) {
    choice.angle = parseAngle(problem.substr(first + 1, last - first - 1));
    choice.epsilon = parseReal(problem.substr(last + 1)).value_or(NAN);
  }
  return choice;
}

}  // namespace Loxos::Tools
