#include "solver/parameters/DerivedSettings.hpp"

#include <algorithm>

namespace Loxos::Details {
namespace {

template <class Test>
std::string firstOf(const GivenNames& given, const Test& test) {
  const auto found = std::find_if(given.begin(), given.end(), test);
  return found == given.end() ? "" : *found;
}

/// Classical levels learn nothing from test vectors, so they ignore all that steers that.
bool isIgnoredByClassicalLevels(const std::string& name, const Settings& settings) {
  const GivenNames groups{"test vectors", "strength", "coarsening", "interpolation", "bootstrap"};
  const GivenNames obeyed{"test vectors: seed", "coarsening: type", "coarsening: aggressive"};
  if (name == "strength: sample") {
    return !settings.setup.strength.isSampled;
  }
  return groups.count(name.substr(0, name.find(':'))) > 0 && obeyed.count(name) == 0;
}

/// The portable kernels are faster only on a GPU, and have only the polynomial for a smoother.
bool takesPortableKernels(const Settings& settings, const GivenNames& given) {
  if (settings.kernels != KernelChoice::Auto) {
    return settings.kernels == KernelChoice::Portable;
  }
  const bool asksForSweeps = given.count("smoother: type") > 0 || given.count("smoother: ordering") > 0;
  return hasGpu() && (settings.smoother.isPolynomial() || !asksForSweeps);
}

}  // namespace

void deriveSettings(Settings& settings, const GivenNames& given) {
  SetupSettings& setup = settings.setup;
  CoarsestSettings& coarsest = settings.coarsest;
  settings.cycle.kernels.kind = takesPortableKernels(settings, given) ? Kernels::Portable : Kernels::Host;
  setup.vectors.kernels = settings.cycle.kernels;
  setup.coarsening.smootherBridgesInterfaces = settings.smoother.ordering == SweepOrdering::Coloured;
  setup.coarsening.servesOneSolve = coarsest.expectedSolves == 1 && !settings.reuse.isAskedFor();

  if (given.count("coarse: max direct size") == 0) {
    coarsest.maxDirectSize = max(coarsest.maxDirectSize, setup.coarseSize);
  }
  if (given.count("coarse: max size") == 0 && settings.cycle.latency > 0) {
    setup.coarseSizeOnManyRanks = min(coarsest.maxDirectSize, CoarsestSettings().maxDirectSize);
  }
  if (given.count("cycle: work ratio") > 0) {
    settings.cycle.workRatioOfRichLevels = settings.cycle.workRatio;
  }

  settings.ignored.byClassicalLevels =
      firstOf(given, [&](const std::string& name) { return isIgnoredByClassicalLevels(name, settings); });
  settings.ignored.byRichLevels = firstOf(given, [](const std::string& name) {
    return name == "interpolation: caliber" || name == "interpolation: search";
  });
}

}  // namespace Loxos::Details
