#include "solver/parameters/Settings.hpp"

namespace Loxos::Details {
namespace {

/// What the paper's two sets of experiments share. docs/method.md explains the choices it leaves open.
Settings paperSettings() {
  Settings s;
  s.setup.vectors.count = 16;
  s.setup.vectors.relaxation = VectorRelaxation::AlternatingGaussSeidel;
  s.setup.vectors.adaptsSweeps = false;
  s.setup.vectors.weightsNearNull = false;
  s.setup.strength = {0, 2, 0.25, false};
  s.setup.coarsening = {0.7, 5, RateEstimate::Largest, 10, false};
  s.setup.interpolation.caliber = 2;
  s.setup.interpolation.depth = 4;
  s.setup.interpolation.search = Search::Exhaustive;
  s.setup.interpolation.penalty = Penalty::Power;
  s.setup.interpolation.tolerance = 0;
  s.setup.interpolation.ridge = 0;
  s.setup.bootstrap.targetRate = 0;
  s.smoother.type = SmootherSettings::symmetricGaussSeidel;
  s.coarsest.maxFill = 0;
  s.cycle.latency = 0;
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
    s.setup.vectors.sweeps = s.setup.vectors.coarseSweeps = 8;
    s.setup.bootstrap.cycles = 2;
    s.setup.bootstrap.shape = BootstrapShape::W;
    s.setup.bootstrap.eigenvectors = 8;
    s.cycle.type = CycleType::NonlinearAmli;
    s.cycle.workRatio = 0;
  } else {
    s.setup.vectors.sweeps = s.setup.vectors.coarseSweeps = 40;
    s.setup.bootstrap.cycles = 0;
    s.cycle.type = CycleType::V;
    s.setup.maxLevels = 2;
    s.coarsest.maxDirectSize = 50000;
  }
  return s;
}

}  // namespace Loxos::Details
