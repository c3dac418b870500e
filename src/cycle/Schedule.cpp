#include "cycle/Schedule.hpp"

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

}  // namespace

std::vector<Visit> scheduleVisits(const std::vector<double>& nonzeros, bool lastIsExact,
                                  const CycleSettings& settings) {
  std::vector<Visit> visits(nonzeros.size());
  if (settings.type == CycleType::V) {
    return visits;
  }
  double count = 1;
  double lastDoubled = nonzeros.front();
  for (std::size_t l = 1; l + (lastIsExact ? 1 : 0) < visits.size(); ++l) {
    const double work = 2 * count * nonzeros[l];
    const double allowed = settings.workRatio > 0 ? settings.workRatio * lastDoubled
                                                  : CycleTuning::dearestLevel * nonzeros.front();
    if (work <= allowed && work <= CycleTuning::dearestLevel * nonzeros.front()) {
      visits[l].twice = true;
      count *= 2;
      lastDoubled = work;
    }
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
