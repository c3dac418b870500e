#pragma once

#include "solver/Outcome.hpp"

namespace Loxos::Details {

/// Bootstrap cycles for problems whose nearly null functions relaxation cannot find. Each improves all test
/// vectors towards A^-1 noise with the levels at hand, and fits new levels to them.
class RichBootstrap {
 public:
  explicit RichBootstrap(Job& job) : job_(job) {}

  /// Whether the settings allow it on these levels.
  bool appliesTo(const Outcome& outcome) const;

  /// `present` must have been built for the job. Collective.
  Outcome cycle(const Candidate& present);

 private:
  TestVectors improvedVectors(const Outcome& present, int numSolved);

  Job& job_;
  std::vector<Array<double>> iterates_;  ///< blockWidth vectors in each, row by row
};

}  // namespace Loxos::Details
