#pragma once

#include "loxos.h"
#include "solver/Inspection.hpp"

namespace Loxos::Details {

/// The arrays behind a loxos_level.
class LevelCopy {
 public:
  LevelCopy() = default;
  /// All indices count from `base`. Collective.
  LevelCopy(Inspection& inspection, std::size_t l, int base);

  loxos_level view() const;

 private:
  using Indices = std::vector<std::int64_t>;
  struct Rows {
    Indices offsets;
    Indices columns;
    std::vector<double> values;

    loxos_rows view() const;
  };

  static Rows copyOf(const Matrix& M, const Indices& columnNumbers, int base);

  Indices rowNumbers_;
  Rows A_;
  Rows P_;
  Indices coarsePoints_;
};

}  // namespace Loxos::Details
