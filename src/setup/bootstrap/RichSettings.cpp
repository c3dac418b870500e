#include "setup/bootstrap/RichSettings.hpp"

namespace Loxos::Details {

SetupSettings richSettings(SetupSettings settings) {
  settings.vectors.sweeps = settings.vectors.coarseSweeps = 0;
  settings.vectors.adaptsSweeps = settings.vectors.anchor = false;
  settings.vectors.weighsByResidual = true;

  settings.strength.couplings = RichTuning::couplings;
  settings.strength.threshold *= RichTuning::thresholdShare;
  settings.strength.isSampled = false;
  settings.strength.positiveShare = 1;
  settings.strength.nearTie = RichTuning::nearTie;

  settings.coarsening.maxStages = 1;
  settings.coarsening.largestMisfit = RichTuning::largestMisfit;

  InterpolationSettings& fit = settings.interpolation;
  fit.search = Search::Greedy;
  fit.caliber = settings.bootstrap.richCaliber;
  fit.candidates = RichTuning::candidatesPerPoint * fit.caliber;
  fit.toleranceGrowth = RichTuning::toleranceGrowth;
  fit.ridge = RichTuning::ridge;
  fit.furtherPointRatio = RichTuning::furtherPointRatio;
  return settings;
}

}  // namespace Loxos::Details
