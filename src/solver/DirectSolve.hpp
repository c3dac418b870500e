#pragma once

#include "solver/Outcome.hpp"

namespace Loxos::Details {

/// Ends levels with a poor outlook in a factorisation, where that lowers the predicted total and fits
/// "coarse: max fill". All methods are collective.
class DirectSolve {
 public:
  explicit DirectSolve(Job& job) : job_(job) {}

  /// Factorises the matrix itself, unless that costs more than the levels or than `rivalCost`.
  bool tryFinestLevel(Candidate& best, double rivalCost);

  /// Ends the levels at the finest coarse one that pays.
  bool tryCoarseLevels(Candidate& best);

  /// Why the matrix itself was not factorised.
  const std::string& refusal() const { return refusal_; }

 private:
  /// Returns why not, or nothing once level l has been taken.
  std::string tryLevel(const Levels& levels, std::size_t l, const AdmittedMatrix& admitted,
                       const std::shared_ptr<SparseFactorization>& factorization, double budget,
                       Candidate& best);

  Job& job_;
  std::shared_ptr<SparseFactorization> ofFinest_;  ///< it keeps its analysis for a second try
  std::string refusal_;
};

}  // namespace Loxos::Details
