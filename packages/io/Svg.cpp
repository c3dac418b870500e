#include "io/Svg.hpp"

#include <array>
#include <cmath>

#include "io/Markup.hpp"
#include "support/Numbers.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

std::string pixels(double value) {
  return formatReal(std::round(value * 10) / 10);
}

std::string pixels(Point point) {
  return pixels(point.x) + ' ' + pixels(point.y);
}

}  // namespace

Svg::Svg(double width, double height, const std::string& title)
    : body_(concat(R"(<svg xmlns="http://www.w3.org/2000/svg" width=")", pixels(width), R"(" height=")",
                   pixels(height), R"(" viewBox="0 0 )", pixels({width, height}),
                   R"(" font-family="sans-serif" font-size="12">)", "\n<title>", escapeMarkup(title),
                   "</title>\n", R"(<rect width="100%" height="100%" fill="white"/>)", '\n',
                   R"(<g font-size="14">)", '\n')) {
  text({width / 2, 22}, title, "middle");
}

void Svg::style(const std::string& attributes) {
  body_ += "</g>\n<g " + attributes + ">\n";
}

void Svg::line(Point from, Point to) {
  body_ += "<path d=\"M" + pixels(from) + 'L' + pixels(to) + "\"/>\n";
}

void Svg::arrow(Point from, Point to, double headSize) {
  const double distance = std::hypot(to.x - from.x, to.y - from.y);
  if (distance == 0) {
    return;
  }
  const Point step{(to.x - from.x) * headSize / distance, (to.y - from.y) * headSize / distance};
  const Point tip{to.x - 0.5 * step.x, to.y - 0.5 * step.y};
  const auto barb = [&](double side) {
    return Point{tip.x - step.x + side * step.y, tip.y - step.y - side * step.x};
  };
  body_ += "<path d=\"M" + pixels(from) + 'L' + pixels(tip) + 'M' + pixels(barb(0.35)) + 'L' + pixels(tip) +
           'L' + pixels(barb(-0.35)) + "\"/>\n";
}

void Svg::circle(Point centre, double radius) {
  body_ += concat("<circle cx=\"", pixels(centre.x), "\" cy=\"", pixels(centre.y), "\" r=\"",
                  pixels(std::max(radius, 0.1)), "\"/>\n");
}

void Svg::rectangle(Point corner, double width, double height) {
  body_ += concat("<rect x=\"", pixels(corner.x), "\" y=\"", pixels(corner.y), "\" width=\"", pixels(width),
                  "\" height=\"", pixels(height), "\"/>\n");
}

void Svg::text(Point at, const std::string& content, const char* anchor) {
  body_ += concat("<text x=\"", pixels(at.x), "\" y=\"", pixels(at.y), "\" text-anchor=\"", anchor, "\">",
                  escapeMarkup(content), "</text>\n");
}

const char* seriesColour(std::size_t index) {
  static constexpr std::array colours{Svg::blue, Svg::orange, "#1b9e77", "#7550a8", "#b8860b", "#333333"};
  return colours[index % colours.size()];
}

}  // namespace Loxos::Tools
