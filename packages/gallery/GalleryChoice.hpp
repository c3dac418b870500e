#pragma once

#include <optional>
#include <string>
#include <vector>

namespace Loxos::Tools {

struct GalleryChoice {
  std::string name;
  long long size = 128;           ///< interior points on a side
  std::optional<double> angle{};  ///< radians; unset for the problem's own
  std::optional<double> epsilon{};
  std::optional<double> timeStep{};  ///< of implicit Euler; unset for the steady state
  std::optional<double> peclet{};    ///< of a cell
  std::optional<double> poissonRatio{};
  std::optional<double> hotSpot{};  ///< its relative height, on the torus
  std::optional<double> flow{};     ///< its speed there, in units of epsilon
};

std::vector<std::string> galleryNames();

/// Radians, as a number or a multiple of pi such as -pi/4 or 3pi/8; or degrees, such as 22.5deg.
double parseAngle(const std::string& text);

}  // namespace Loxos::Tools
