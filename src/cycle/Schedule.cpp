#include "cycle/Schedule.hpp"

#include <algorithm>
#include <cmath>

namespace Loxos::Details {
namespace {

/// Makes t (alpha - beta t) the best approximation to 1 on [lower, upper], and returns its maximum.
/// It is positive up to lower + upper.
double fitChebyshev(double lower, double upper, Visit& visit) {
  const double centre = (lower + upper) / 2;
  const double spread = (upper - lower) / (upper + lower);
  const double peak = 1 / (1 - spread * spread / 2);
  visit.alpha = 2 * peak / centre;
  visit.beta = peak / (centre * centre);
  return peak;
}

/// `workRatio` is left just below the largest ratio that was used, so that a second call doubles otherwise.
std::vector<Visit> doubleWithin(const std::vector<LevelLoad>& levels, bool lastIsExact, double& workRatio) {
  std::vector<Visit> visits(levels.size());
  const double mostWork = CycleTuning::costliestLevel * levels.front().nonzeros;
  double count = 1;
  double largestUsed = 0;
  double lastDoubled = levels.front().nonzeros;
  for (std::size_t l = 1; l + (lastIsExact ? 1 : 0) < visits.size(); ++l) {
    const double work = 2 * count * levels[l].nonzeros;
    if (work <= mostWork && (workRatio == 0 || work / lastDoubled <= workRatio)) {
      largestUsed = std::max(largestUsed, work / lastDoubled);
      visits[l].twice = true;
      count *= 2;
      lastDoubled = work;
    }
  }
  workRatio = std::nextafter(largestUsed, 0.0);
  return visits;
}

/// For messages, for levels that lie on fewer ranks than the finest, and on a device for launches and for the
/// levels on the host. The unit is the time of one entry on the host.
bool waitsTooLong(const std::vector<LevelLoad>& levels, const std::vector<Visit>& visits, double latency) {
  const auto timeOfEntry = [](const LevelLoad& level) {
    return level.memory == Memory::Device ? 1 / CycleTuning::gpuOverOneThread : 1.0;
  };
  double count = 1;
  double computing = 0;
  double all = 0;
  for (std::size_t l = 0; l < levels.size(); ++l) {
    const LevelLoad& level = levels[l];
    // The host keeps the levels that it smooths in the time of a visit's launches, so that size is their
    // cost.
    const double launching = level.memory == Memory::Device ? CycleTuning::mostEntriesLeftToHost : 0;
    count *= visits[l].twice ? 2 : 1;
    computing += count * level.nonzeros / levels.front().ranks * timeOfEntry(levels.front());
    all += count * (level.nonzeros / level.ranks * timeOfEntry(level) + launching +
                    (level.ranks > 1 ? latency : 0.0));
  }
  return all > (1 + CycleTuning::toleratedWaiting) * computing;
}

auto doublingsIn(const std::vector<Visit>& visits) {
  return std::count_if(visits.begin(), visits.end(), [](const Visit& visit) { return visit.twice; });
}

}  // namespace

std::vector<Visit> scheduleVisits(const std::vector<LevelLoad>& levels, bool lastIsExact,
                                  const CycleSettings& settings) {
  if (settings.type == CycleType::V) {
    return std::vector<Visit>(levels.size());
  }
  // A lower work ratio leaves fewer levels that are visited twice, evenly spaced. That costs fewer iterations
  // than a V-cycle below some level.
  double ratio = settings.workRatio;
  std::vector<Visit> visits = doubleWithin(levels, lastIsExact, ratio);
  while (settings.latency > 0 && settings.workRatio > 0 && ratio > 0 &&
         waitsTooLong(levels, visits, settings.latency)) {
    const std::vector<Visit> fewer = doubleWithin(levels, lastIsExact, ratio);
    if (doublingsIn(fewer) < CycleTuning::fewestDoublings) {
      break;
    }
    visits = fewer;
  }

  // With Galerkin levels and convergent smoothers, B A has no eigenvalue above that of the solve below it.
  double upper = 1;
  for (auto visit = visits.rbegin(); visit != visits.rend(); ++visit) {
    if (visit->twice && settings.type == CycleType::LinearAmli) {
      upper = fitChebyshev(settings.lowerBound, upper, *visit);
    }
  }
  return visits;
}

}  // namespace Loxos::Details
