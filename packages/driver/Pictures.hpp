#pragma once

#include <vector>

#include "io/MatrixMarketParser.hpp"
#include "io/Svg.hpp"

// Each returns an SVG file. Points are in the problem's coordinates, and entries index them.
namespace Loxos::Tools {

/// `entries` are those of P, with the columns given as points of the same level.
std::string drawInterpolation(const std::string& title, const std::vector<Point>& points,
                              const std::vector<long long>& coarsePoints,
                              const std::vector<MatrixEntry>& entries);

/// `entries` are one row, which is not empty.
std::string drawStencil(const std::string& title, const std::vector<Point>& points,
                        const std::vector<MatrixEntry>& entries);

struct LabelledHistory {
  std::string label;
  std::vector<double> residuals;
};

std::string drawHistories(const std::string& title, const std::vector<LabelledHistory>& histories);

}  // namespace Loxos::Tools
