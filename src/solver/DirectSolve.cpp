#include "solver/DirectSolve.hpp"

#include <algorithm>
#include <cmath>
#include <iomanip>

#include "base/Text.hpp"
#include "solver/Assembly.hpp"
#include "solver/Costs.hpp"
#include "solver/Inspection.hpp"

namespace Loxos::Details {

bool DirectSolve::tryFinestLevel(Candidate& best, double rivalCost) {
  ofFinest_ = ofFinest_ ? ofFinest_ : sparseFactorizationOn(job_.comm(), best.outcome.isSymmetric());
  if (!ofFinest_) {
    refusal_ =
        "With MUMPS and MPI, Loxos would have factorised the matrix or a coarse level if that were cheaper.";
    return false;
  }
  const AdmittedMatrix admitted = job_.admitMatrix();
  const double present = best.test.iterations > hopelessIterations ? INFINITY : costOfSolves(best, job_);
  refusal_ = tryLevel({{admitted.finest, {}, std::nullopt}}, 0, admitted, ofFinest_,
                      smaller(present, rivalCost), best);
  return refusal_.empty();
}

bool DirectSolve::tryCoarseLevels(Candidate& best) {
  // Further down a factorisation saves too little of the cycle to change its iterations.
  constexpr std::size_t deepestLevel = 3;
  if (!ofFinest_) {
    return false;
  }
  const AdmittedMatrix admitted = job_.admitMatrix();
  const Levels levels = formLevels(admitted.finest, best.outcome, job_);
  for (std::size_t l = 1; l <= deepestLevel && l < levels.size() &&
                          levels[l].matrix.partition().size() > job_.settings.coarsest.maxDirectSize;
       ++l) {
    if (tryLevel(levels, l, admitted, sparseFactorizationOn(job_.comm(), best.outcome.isSymmetric()),
                 costOfSolves(best, job_), best)
            .empty()) {
      return true;
    }
  }
  return false;
}

std::string DirectSolve::tryLevel(const Levels& levels, std::size_t l, const AdmittedMatrix& admitted,
                                  const std::shared_ptr<SparseFactorization>& factorization, double budget,
                                  Candidate& best) {
  const char* isDearer = "Factorising the matrix would cost more, for as few \"expected solves\".";
  const FactorCost cost = factorization->analyze(levels[l].matrix, operationsWithin(budget));
  const double fill = cost.entries / job_.comm().sum(admitted.finest.A.rows.numEntries());
  if (fill > job_.settings.coarsest.maxFill) {
    return concat("Factorising the matrix needs a \"coarse: max fill\" of ", std::fixed, std::setprecision(0),
                  std::ceil(fill), '.');
  }
  if (factorizationCost(cost) > budget) {
    return isDearer;
  }

  const KeptSetup& kept = best.outcome.kept;
  Assembly assembly(job_, admitted, l > 0 && kept.isRich);
  assembly.factorizeLastLevel(factorization);
  const LevelSink take = assembly.sink();
  std::for_each_n(levels.begin(), l, take);
  take({levels[l].matrix, levels[l].nearNull, std::nullopt});
  Candidate ended{assembly.finish(kept.nullSpace), testOfExactInverse()};
  if (!ended.outcome.factorization) {
    return "The factorisation met negative pivots, so the matrix may be indefinite, or else it ran out of "
           "memory.";
  }
  ended.test = l == 0 ? ended.test : testOutcome(ended.outcome, job_);
  if (ended.test.diverges() || costOfSolves(ended, job_) > budget) {
    return isDearer;
  }
  ended.outcome.kept.vectors = kept.vectors;
  best = std::move(ended);
  return "";
}

}  // namespace Loxos::Details
