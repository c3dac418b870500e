#pragma once

namespace Loxos::Details {

/// How coarse points are chosen. Only a parameter is ever `Auto`.
enum class CoarseningType { Auto, CompatibleRelaxation, Classical, Misfit };

inline const char* nameOf(CoarseningType type) {
  switch (type) {
    case CoarseningType::CompatibleRelaxation:
      return "compatible relaxation";
    case CoarseningType::Classical:
      return "classical";
    case CoarseningType::Misfit:
      return "misfit";
    default:
      return "auto";
  }
}

}  // namespace Loxos::Details
