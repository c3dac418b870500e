#pragma once

#include <string>

namespace Loxos::Tools {

struct Point {
  double x;
  double y;
};

/// A drawing in pixels, with y downwards. Styles are SVG attributes; text is escaped.
class Svg {
 public:
  static constexpr const char* blue = "#0b63b0";
  static constexpr const char* orange = "#d9631a";
  static constexpr const char* grey = "#8a8f98";

  Svg(double width, double height, const std::string& title);

  /// What follows takes this style, until the next call.
  void style(const std::string& attributes);
  void line(Point from, Point to);
  /// A line with a head just short of `to`.
  void arrow(Point from, Point to, double headSize);
  void circle(Point centre, double radius);
  void rectangle(Point corner, double width, double height);
  /// `anchor` is "start", "middle" or "end".
  void text(Point at, const std::string& content, const char* anchor = "start");

  std::string finish() const { return body_ + "</g>\n</svg>\n"; }

 private:
  std::string body_;
};

/// Distinct colours, for readers with or without full colour vision.
const char* seriesColour(std::size_t index);

}  // namespace Loxos::Tools
