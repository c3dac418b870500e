#pragma once

#include "solver/Hierarchy.hpp"

namespace Loxos::Details {

/// Hands each finished level to a new cycle, and keeps of it only what reuse and the accessors need. That is
/// what lets the setup free a level before it builds the one after the next. All methods are collective.
class HierarchyBuilder {
 public:
  /// With `sameLayout`, the levels have its patterns and interpolation, and take over its storage.
  HierarchyBuilder(SetupContext& context, const AdmittedMatrix& admitted, Strategy strategy,
                   Hierarchy* sameLayout = nullptr);

  /// Before the only level is added.
  void solveExactlyWith(const std::shared_ptr<SparseFactorization>& factorization);
  void add(const Level& level);
  LevelSink sink() {
    return [this](const Level& level) { add(level); };
  }
  Hierarchy finish();

 private:
  SetupContext& context_;
  UserFrame frame_;
  Hierarchy* sameLayout_;
  std::unique_ptr<Cycle> cycle_;
  Hierarchy built_;
};

}  // namespace Loxos::Details
