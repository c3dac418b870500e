#include <algorithm>
#include <filesystem>

#include "benchmark/Comparison.hpp"
#include "io/Svg.hpp"
#include "support/Text.hpp"

namespace Loxos::Tools {
namespace {

constexpr double labelWidth = 110;
constexpr double panelWidth = 380;
constexpr double barHeight = 11;

void drawBar(Svg& svg, Point corner, const Entrant& entrant, double longest, const char* colour) {
  const Outcome& outcome = entrant.outcome;
  if (entrant.trial.setting.empty()) {
    return;
  }
  const double scale = (panelWidth - 50) / longest;
  svg.style(concat("fill=\"", colour, "\" font-size=\"10\""));
  if (!outcome.converged) {
    const char* whyUnfinished = outcome.error.empty() ? "stopped at the time limit" : "ended with an error";
    svg.text({corner.x + 2, corner.y + 9}, outcome.finished ? "no convergence" : whyUnfinished);
    return;
  }
  svg.rectangle(corner, scale * outcome.setup, barHeight - 1);
  svg.text({corner.x + scale * outcome.total() + 4, corner.y + 9}, fixedPoint(outcome.total(), 1));
  svg.style(concat("fill=\"", colour, "\" opacity=\"0.5\""));
  svg.rectangle({corner.x + scale * outcome.setup, corner.y}, scale * outcome.solve, barHeight - 1);
}

}  // namespace

std::string drawChart(const std::vector<Match>& matches) {
  const auto numProblems =
      static_cast<std::size_t>(std::count_if(matches.begin(), matches.end(), [&](const Match& match) {
        return match.loxos().trial.ranks == matches.front().loxos().trial.ranks;
      }));
  const std::size_t numPanels = matches.size() / numProblems;
  const std::vector<Entrant>& solvers = matches.front().entrants;
  const double rowHeight = barHeight * static_cast<double>(solvers.size()) + 9;
  double longest = 1e-9;
  for (const Match& match : matches) {
    for (const Entrant& entrant : match.entrants) {
      longest = std::max(longest, entrant.outcome.converged ? entrant.outcome.total() : 0.0);
    }
  }
  Svg svg(labelWidth + panelWidth * static_cast<double>(numPanels),
          80 + rowHeight * static_cast<double>(numProblems), "Seconds for setup (dark) and solve (light)");
  for (std::size_t s = 0; s < solvers.size(); ++s) {
    svg.style(concat("fill=\"", seriesColour(s), "\" font-weight=\"bold\""));
    svg.text({labelWidth + 90 * static_cast<double>(s), 42}, s > 0 && solvers[s].trial.solver == "Loxos"
                                                                 ? solvers[s].trial.setting
                                                                 : solvers[s].trial.solver);
  }
  for (std::size_t m = 0; m < matches.size(); ++m) {
    const Trial& trial = matches[m].loxos().trial;
    const std::size_t panel = m / numProblems;
    const Point corner{labelWidth + panelWidth * static_cast<double>(panel),
                       72 + rowHeight * static_cast<double>(m % numProblems)};
    svg.style("fill=\"#333333\"");
    if (m % numProblems == 0) {
      svg.text({corner.x, 64}, concat(trial.ranks, trial.ranks == 1 ? " rank" : " ranks"));
    }
    if (panel == 0) {
      svg.text({labelWidth - 8, corner.y + rowHeight / 2},
               std::filesystem::path(trial.problem).stem().string(), "end");
    }
    for (std::size_t s = 0; s < solvers.size(); ++s) {
      drawBar(svg, {corner.x, corner.y + barHeight * static_cast<double>(s)}, matches[m].entrants[s], longest,
              seriesColour(s));
    }
  }
  return svg.finish();
}

}  // namespace Loxos::Tools
