#include "gallery/Problems.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "Loxos_Error.hpp"
#include "gallery/ElasticityProblems.hpp"
#include "gallery/NonsymmetricProblems.hpp"
#include "gallery/PlasmaProblems.hpp"
#include "gallery/TorusProblems.hpp"
#include "support/Numbers.hpp"
#include "support/Random.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

enum class Family { Differences, Elements, Circles, Irregular, Elements3d, Scaled, Jumps };

struct GalleryEntry {
  const char* name;
  Family family;
  std::optional<double> angle;  ///< unset where there is no one direction
  double epsilon;
};

const std::vector<GalleryEntry>& galleryEntries() {
  static const std::vector<GalleryEntry> entries{{"fd", Family::Differences, M_PI / 8, 1e-4},
                                                 {"fe", Family::Elements, M_PI / 8, 1e-4},
                                                 {"fd-m45", Family::Differences, -M_PI / 4, 1e-4},
                                                 {"fd-22", Family::Differences, M_PI / 8, 1e-4},
                                                 {"fe-45", Family::Elements, M_PI / 4, 1e-4},
                                                 {"fe-22", Family::Elements, M_PI / 8, 1e-4},
                                                 {"circles", Family::Circles, std::nullopt, 1e-4},
                                                 {"unstructured", Family::Irregular, M_PI / 6, 1e-4},
                                                 {"rotated3d", Family::Elements3d, std::atan(0.6), 1e-4},
                                                 {"scaled", Family::Scaled, M_PI / 8, 1e-2},
                                                 {"poisson2d", Family::Differences, 0.0, 1.0},
                                                 {"poisson3d", Family::Elements3d, 0.0, 1.0},
                                                 {"fd-aligned", Family::Differences, 0.0, 1e-4},
                                                 {"jumps", Family::Jumps, 0.0, 1.0}};
  return entries;
}

constexpr std::array otherFamilies{
    std::pair{&plasmaNames, &plasmaProblem}, std::pair{&torusNames, &torusProblem},
    std::pair{&nonsymmetricNames, &nonsymmetricProblem}, std::pair{&elasticityNames, &elasticityProblem}};

const GalleryEntry& findEntry(const std::string& name) {
  for (const GalleryEntry& entry : galleryEntries()) {
    if (name == entry.name) {
      return entry;
    }
  }
  throw Error(
      concat("Loxos: the gallery has no problem \"", name, "\". It has ", quotedList(galleryNames()), '.'));
}

ConductivityField fieldOf(Family family, Conductivity K) {
  if (family == Family::Circles) {
    return [K](const Position& x) {
      const double around = std::atan2(x[1] - 0.5, x[0] - 0.5);
      return Conductivity{{-std::sin(around), std::cos(around), 0}, K.epsilon};
    };
  }
  if (family == Family::Jumps) {
    return [K](const Position& x) {
      constexpr int patchSeed = 102;
      const int patch = static_cast<int>(16 * x[0]) + 16 * static_cast<int>(16 * x[1]);
      return Conductivity{K.direction, K.epsilon, std::pow(10.0, 3 * noiseAt(patchSeed, patch))};
    };
  }
  if (family == Family::Elements3d) {
    const double rise = 0.3 / std::hypot(1, 0.6);  // along (1, 0.6, 0.3) at the problem's own angle
    const double norm = std::hypot(1, rise);
    K.direction = {K.direction[0] / norm, K.direction[1] / norm, rise / norm};
  }
  return [K](const Position&) { return K; };
}

void rescaleUnknowns(long long id, StencilRow& row) {
  constexpr int scaleSeed = 103;
  const auto factor = [](long long point) { return std::pow(10.0, noiseAt(scaleSeed, point)); };
  for (auto& [column, value] : row) {
    value *= factor(id) * factor(column);
  }
}

bool isAmong(const std::string& name, const std::vector<std::string>& names) {
  return std::find(names.begin(), names.end(), name) != names.end();
}

void checkWhatApplies(const GalleryChoice& choice) {
  const std::string& name = choice.name;
  const bool isElastic = isAmong(name, elasticityNames());
  const bool isNonsymmetric = isAmong(name, nonsymmetricNames());
  const bool isUniformFlow = isAmong(name, {"upwind", "advection-fe"});
  const bool isTorus = isAmong(name, torusNames());
  const bool hasAngle = isUniformFlow || (!isElastic && !isNonsymmetric && !isTorus &&
                                          !isAmong(name, plasmaNames()) && findEntry(name).angle);
  const std::pair<const char*, bool> misfits[] = {
      {"angle", choice.angle && !hasAngle},
      {"epsilon", choice.epsilon && (isElastic || (isNonsymmetric && name != "cross-flux"))},
      {"time step", choice.timeStep && isElastic},
      {"Peclet number", choice.peclet && !isUniformFlow && name != "recirculation"},
      {"hot spot", choice.hotSpot && !takesHotSpot(name)},
      {"flow", choice.flow && !takesHotSpot(name)},
      {"Poisson's ratio", choice.poissonRatio && !isElastic}};
  for (const auto& [value, isMisfit] : misfits) {
    if (isMisfit) {
      throw Error(concat("Loxos: the gallery problem \"", name, "\" takes no ", value, '.'));
    }
  }
}

void checkValues(const GalleryChoice& choice) {
  if (const double ratio = choice.poissonRatio.value_or(0); !(ratio > -1 && ratio < 0.5)) {
    throw Error(concat("Loxos: Poisson's ratio is ", ratio, ", but must lie between -1 and 0.5."));
  }
  if (!std::isfinite(choice.peclet.value_or(0))) {
    throw Error("Loxos: the Peclet number must be finite.");
  }
  if (const double height = choice.hotSpot.value_or(0);
      !(height >= 0 && std::isfinite(height + choice.flow.value_or(0)))) {
    throw Error("Loxos: the hot spot must not be negative, and it and the flow must be finite.");
  }
  if (const double epsilon = choice.epsilon.value_or(1); !(epsilon >= 0 && epsilon <= 1)) {
    throw Error(concat("Loxos: epsilon is ", epsilon, ", but must be from 0 to 1."));
  }
  if (const double step = choice.timeStep.value_or(1); !(step > 0 && std::isfinite(1 / step))) {
    throw Error(concat("Loxos: the time step is ", step, ", but must be positive."));
  }
  // A large problem has fewer than 8 rows for each point of a square or cube of its size.
  const bool is3d = choice.name.find("3d") != std::string::npos || choice.name.rfind("pinch", 0) == 0 ||
                    isAmong(choice.name, torusNames());
  if (choice.size < 1 ||
      std::pow(choice.size, is3d ? 3 : 2) >= static_cast<double>(std::numeric_limits<long long>::max()) / 8) {
    throw Error(concat("Loxos: the size is ", choice.size,
                       ", but must be at least 1 and fit a 64-bit global ordinal."));
  }
}

}  // namespace

std::vector<std::string> galleryNames() {
  std::vector<std::string> names;
  for (const GalleryEntry& entry : galleryEntries()) {
    names.emplace_back(entry.name);
  }
  for (const auto& family : otherFamilies) {
    const std::vector<std::string> more = family.first();
    names.insert(names.end(), more.begin(), more.end());
  }
  return names;
}

double parseAngle(const std::string& text) {
  const std::string word = lowerCase(text);
  std::optional<double> angle = parseReal(word);
  if (const std::size_t at = word.find("pi"); at != std::string::npos) {
    std::string factor = word.substr(0, at > 0 && word[at - 1] == '*' ? at - 1 : at);
    factor += factor.empty() || factor == "-" || factor == "+" ? "1" : "";
    const std::string rest = word.substr(at + 2);
    const auto numerator = parseReal(factor);
    const auto denominator = rest.empty() ? 1.0 : (rest[0] == '/' ? parseReal(rest.substr(1)) : std::nullopt);
    angle = numerator && denominator ? std::optional(*numerator * M_PI / *denominator) : std::nullopt;
  } else if (word.size() > 3 && word.substr(word.size() - 3) == "deg") {
    const auto degrees = parseReal(word.substr(0, word.size() - 3));
    angle = degrees ? std::optional(*degrees * M_PI / 180) : std::nullopt;
  }
  if (!angle || !std::isfinite(*angle)) {
    throw Error(concat("Loxos: \"", text,
                       "\" is not an angle. Write radians, as 0.4 or -pi/4, or degrees, as 22.5deg."));
  }
  return *angle;
}

GalleryProblem galleryProblem(const GalleryChoice& choice) {
  checkWhatApplies(choice);
  checkValues(choice);
  for (const auto& [names, make] : otherFamilies) {
    if (isAmong(choice.name, names())) {
      return make(choice);
    }
  }
  const GalleryEntry& entry = findEntry(choice.name);
  const Family family = entry.family;
  const Grid grid{family == Family::Elements3d ? 3 : 2, choice.size};
  const double angle = choice.angle.value_or(entry.angle.value_or(0));
  const Conductivity K{{std::cos(angle), std::sin(angle), 0}, choice.epsilon.value_or(entry.epsilon)};
  const auto fillRow = [=, field = fieldOf(family, K)](long long id, StencilRow& row) {
    if (family == Family::Differences) {
      sevenPointRow(grid, K, id, row);
    } else if (family == Family::Irregular) {
      irregularTriangleRow(grid, K, id, row);
    } else {
      multilinearRow(grid, field, id, row);
    }
    if (choice.timeStep) {
      row.emplace_back(id, grid.spacing() * grid.spacing() / *choice.timeStep);
    }
    if (family == Family::Scaled) {
      rescaleUnknowns(id, row);
    }
  };
  return {grid, grid.numPoints(), fillRow, [=](long long id) {
            return family == Family::Irregular ? irregularPosition(grid, grid.indexOf(id))
                                               : grid.positionOf(grid.indexOf(id));
          }};
}

}  // namespace Loxos::Tools
