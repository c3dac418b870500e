#pragma once

#include "solver/Hierarchy.hpp"

namespace Loxos::Details {

/// Hands each finished level to a new cycle, and keeps of it only what reuse and the accessors need. That is
/// what lets the setup free a level before it builds the one after the next. All methods are collective.
class HierarchyBuilder {
 public:
  /// With `sameLayout`, the levels have its patterns and interpolation, and take over its storage.
  HierarchyBuilder(SetupContext& context, const PreprocessedMatrix& preprocessed, Strategy strategy,
                   Hierarchy* sameLayout = nullptr);

  void add(const Level& level);
  LevelSink sink() {
    return [this](const Level& level) { add(level); };
  }
  /// `vectors` are the finest level's, if it took more than relaxation to find them.
  Hierarchy finish(const std::optional<TestVectors>& vectors = std::nullopt);

  /// The direct strategy: one level, which `factorization` solves.
  static Hierarchy aroundFactor(SetupContext& context, const PreprocessedMatrix& preprocessed,
                                const std::shared_ptr<SparseFactorization>& factorization);

 private:
  SetupContext& context_;
  ScalingAndElimination frame_;
  Hierarchy* sameLayout_;
  std::unique_ptr<Cycle> cycle_;
  Hierarchy built_;
};

}  // namespace Loxos::Details
