#include "parameters/Presets.hpp"

namespace Loxos::Details {
namespace {

/// What the paper's two sets of experiments share. docs/method.md explains the choices it leaves open.
Settings paperSettings() {
  Settings s;
  s.vectors.count = 16;
  s.vectors.relaxation = VectorRelaxation::AlternatingGaussSeidel;
  s.vectors.adaptsSweeps = false;
  s.vectors.anchor = false;
  s.strength = {0, 2, 0.25};
  s.coarsening = {0.7, 5, RateEstimate::Largest, 10};
  s.interpolation.caliber = 2;
  s.interpolation.depth = 4;
  s.interpolation.search = Search::Exhaustive;
  s.interpolation.penalty = Penalty::Power;
  s.interpolation.tolerance = 0;
  s.interpolation.ridge = 0;
  s.bootstrap.targetRate = 0;
  s.smoother.type = SmootherSettings::symmetricGaussSeidel;
  s.smoother.sweeps = 2;
  s.smoother.ordering = SweepOrdering::Natural;
  return s;
}

}  // namespace

Settings settingsOf(Preset preset) {
  if (preset == Preset::Default) {
    return {};
  }
  Settings s = paperSettings();
  if (preset == Preset::Paper) {
    s.vectors.sweeps = s.vectors.coarseSweeps = 8;
    s.bootstrap.cycles = 2;
    s.bootstrap.shape = BootstrapShape::W;
    s.bootstrap.eigenvectors = 8;
    s.cycle.type = CycleType::NonlinearAmli;
    s.cycle.workRatio = 0;
  } else {
    s.vectors.sweeps = s.vectors.coarseSweeps = 40;
    s.bootstrap.cycles = 0;
    s.cycle.type = CycleType::V;
    s.levels.maxLevels = 2;
    s.levels.maxDirectSize = 50000;
  }
  return s;
}

}  // namespace Loxos::Details
