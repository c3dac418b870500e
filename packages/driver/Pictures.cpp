#include "driver/Pictures.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>

#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

constexpr double canvas = 560;
constexpr double titleHeight = 24;

/// Fits some points into the canvas without distortion, with y upwards.
class Viewport {
 public:
  Viewport(const std::vector<Point>& points, double margin) {
    const auto [left, right] =
        std::minmax_element(points.begin(), points.end(), [](Point a, Point b) { return a.x < b.x; });
    const auto [low, high] =
        std::minmax_element(points.begin(), points.end(), [](Point a, Point b) { return a.y < b.y; });
    centre_ = {(left->x + right->x) / 2, (low->y + high->y) / 2};
    const double extent = std::max(right->x - left->x, high->y - low->y);
    scale_ = (canvas - 2 * margin) / (extent > 0 ? extent : 1);
  }

  Point operator()(Point p) const {
    return {canvas / 2 + scale_ * (p.x - centre_.x), titleHeight + canvas / 2 - scale_ * (p.y - centre_.y)};
  }

  bool shows(Point p) const {
    return scale_ * std::max(std::fabs(p.x - centre_.x), std::fabs(p.y - centre_.y)) < canvas / 2 - 12;
  }

 private:
  Point centre_{};
  double scale_;
};

std::string filledWith(const char* colour) {
  return concat("fill=\"", colour, '"');
}

std::string strokedWith(const char* colour, double width) {
  return concat("fill=\"none\" stroke=\"", colour, "\" stroke-width=\"", width, '"');
}

}  // namespace

std::string drawInterpolation(const std::string& title, const std::vector<Point>& points,
                              const std::vector<long long>& coarsePoints,
                              const std::vector<MatrixEntry>& entries) {
  const Viewport view(points, 24);
  const double spacing = std::min(canvas / std::sqrt(points.size()), 30.0);
  Svg svg(canvas, canvas + titleHeight, title);
  svg.style(strokedWith("#333333", spacing / 20));
  for (const MatrixEntry& entry : entries) {
    svg.arrow(view(points[entry.column]), view(points[entry.row]), spacing / 4);
  }
  svg.style(filledWith(Svg::grey));
  for (const Point point : points) {
    svg.circle(view(point), spacing / 10);
  }
  svg.style(filledWith(Svg::orange));
  for (const long long point : coarsePoints) {
    svg.circle(view(points[point]), spacing / 4.5);
  }
  return svg.finish();
}

std::string drawStencil(const std::string& title, const std::vector<Point>& points,
                        const std::vector<MatrixEntry>& entries) {
  std::vector<Point> touched;
  double largest = 0;
  for (const MatrixEntry& entry : entries) {
    touched.push_back(points[entry.column]);
    largest = std::max(largest, std::fabs(entry.value));
  }
  const Viewport view(touched, 70);
  Svg svg(canvas, canvas + titleHeight, title);
  svg.style(filledWith("#c4c8ce"));
  for (const Point point : points) {
    if (view.shows(point)) {
      svg.circle(view(point), 2.5);
    }
  }
  for (const MatrixEntry& entry : entries) {
    const char* colour = entry.value < 0 ? Svg::blue : Svg::orange;
    const double weight = std::sqrt(std::fabs(entry.value) / largest);
    const Point at = view(points[entry.column]);
    svg.style(strokedWith(colour, 0.3 + 4 * weight) + " opacity=\"0.35\"");
    svg.line(view(points[entry.row]), at);
    svg.style(filledWith(colour));
    svg.circle(at, 3 + 12 * weight);
    svg.text({at.x, at.y - 7 - 12 * weight}, concat(std::setprecision(2), entry.value), "middle");
  }
  return svg.finish();
}

std::string drawHistories(const std::string& title, const std::vector<LabelledHistory>& histories) {
  const auto isDrawable = [](double residual) { return residual > 0 && std::isfinite(residual); };
  int lowest = -1;
  int highest = 0;
  int steps = 1;
  for (const LabelledHistory& history : histories) {
    steps = std::max(steps, static_cast<int>(history.residuals.size()) - 1);
    for (const double residual : history.residuals) {
      const double decade = isDrawable(residual) ? std::log10(residual) : 0.0;
      lowest = std::min(lowest, static_cast<int>(std::floor(decade)));
      highest = std::max(highest, static_cast<int>(std::ceil(decade - 1e-6)));
    }
  }
  const auto at = [&](double step, double decade) {
    return Point{60 + 540 * step / steps, 44 + 320 * (highest - decade) / (highest - lowest)};
  };
  Svg svg(630, 420 + 18 * static_cast<double>(histories.size()), title);
  for (int decade = highest; decade >= lowest; decade -= 1 + (highest - lowest) / 16) {
    svg.style(strokedWith("#dddddd", 1));
    svg.line(at(0, decade), at(steps, decade));
    svg.style(filledWith("#333333"));
    svg.text({52, at(0, decade).y + 4}, concat("1e", decade), "end");
  }
  for (int step = 0; step <= steps; step += 1 + steps / 12) {
    svg.text({at(step, 0).x, 382}, concat(step), "middle");
  }
  svg.text({330, 400}, "iteration", "middle");
  for (std::size_t h = 0; h < histories.size(); ++h) {
    const std::vector<double>& residuals = histories[h].residuals;
    const auto point = [&](std::size_t k) { return at(static_cast<double>(k), std::log10(residuals[k])); };
    const double legend = 420 + 18 * static_cast<double>(h);
    svg.style(strokedWith(seriesColour(h), 2) + " stroke-linecap=\"round\"");
    for (std::size_t k = 1; k < residuals.size(); ++k) {
      if (isDrawable(residuals[k - 1]) && isDrawable(residuals[k])) {
        svg.line(point(k - 1), point(k));
      }
    }
    svg.line({60, legend - 4}, {84, legend - 4});
    svg.style(filledWith("#333333"));
    svg.text({92, legend}, histories[h].label);
  }
  return svg.finish();
}

}  // namespace Loxos::Tools
