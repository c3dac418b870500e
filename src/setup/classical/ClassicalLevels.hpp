#pragma once

#include "setup/Descent.hpp"

// In a diagonally dominant M-matrix, smooth error varies slowly along the large entries, so test vectors
// would only confirm what the entries show.
namespace Loxos::Details {

/// Collective.
bool suitsClassicalLevels(const SetupSettings& settings, const ScaledMatrix& finest);

class ClassicalLevels : public LevelMethod {
 public:
  explicit ClassicalLevels(const SetupSettings& settings) : settings_(settings) {}

  Level coarsen(std::size_t l, const ScaledMatrix& matrix) override;

 private:
  const SetupSettings& settings_;
};

}  // namespace Loxos::Details
