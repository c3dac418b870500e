#pragma once

#include "solver/Outcome.hpp"

namespace Loxos::Details {

/// Hands each finished level to a new cycle, and keeps of it only what reuse and the accessors need. That is
/// what lets the setup free a level before it builds the one after the next. All methods are collective.
class Assembly {
 public:
  /// With `sameLayout`, the levels have its patterns and interpolation, and take over its storage.
  Assembly(Job& job, const AdmittedMatrix& admitted, bool isRich = false, Outcome* sameLayout = nullptr);

  LevelSink sink() {
    return [this](const Level& level) { take(level); };
  }

  /// Has the last level factorised, with the analysis that `factorization` may hold. If that fails, the
  /// outcome has no factorisation.
  void factorizeLastLevel(std::shared_ptr<SparseFactorization> factorization) {
    outcome_.factorization = std::move(factorization);
  }

  /// Whether the levels taken suggest a null space.
  bool seemsSingular() const;

  Outcome finish(const NullSpace& nullSpace);

 private:
  void take(const Level& level);
  void keepInterpolation(const Level& level);
  void factorize(const ScaledMatrix& level);

  Job& job_;
  UserFrame frame_;
  Outcome* sameLayout_;
  std::unique_ptr<Cycle> cycle_;
  Outcome outcome_;
  bool hasNullVector_ = false;
  double mostFactorEntries_ = 0;
};

/// That of the user's matrix, which is copied again for the search, if there are signs of one.
NullSpace nullSpaceIf(bool isSuspected, const Job& job);

}  // namespace Loxos::Details
