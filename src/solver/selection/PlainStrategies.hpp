#pragma once

#include "solver/selection/SetupStrategy.hpp"

// The strategies that cost a few solves, all of which the summary calls "plain".
namespace Loxos::Details {

/// Mass matrices and short time steps need no coarse level, and so no test vectors either.
class SmootherStrategy : public SetupStrategy {
 public:
  explicit SmootherStrategy(SetupContext& context) : SetupStrategy(context, "setup without levels") {}

  std::optional<Hierarchy> build(Attempts& attempts) override;
  double goodIterations(const Hierarchy& built) const override;
  bool isTentative() const override { return true; }

 private:
  StrategyStatus applicability(const Hierarchy* latest) override;
};

/// One pass down without test vectors, for a matrix whose entries show its smooth error.
class ClassicalStrategy : public SetupStrategy {
 public:
  explicit ClassicalStrategy(SetupContext& context) : SetupStrategy(context, "classical setup") {}

  std::optional<Hierarchy> build(Attempts& attempts) override;
  double goodIterations(const Hierarchy& built) const override;
  bool isTentative() const override { return !isAskedFor(); }

 private:
  StrategyStatus applicability(const Hierarchy* latest) override;
  bool isAskedFor() const { return settings_.setup.coarsening.type == CoarseningType::Classical; }
};

/// One pass down with relaxed test vectors, for the symmetric part of a nearly symmetric matrix or for the
/// whole.
class PlainStrategy : public SetupStrategy {
 public:
  PlainStrategy(SetupContext& context, MatrixPart part)
      : SetupStrategy(context, part == MatrixPart::Whole ? "plain setup" : "setup on the symmetric part"),
        part_(part) {}
  /// Levels of the whole matrix in double precision. They apply if `inSingle` fails, since rounding can make
  /// a cycle indefinite.
  PlainStrategy(SetupContext& context, const PlainStrategy* inSingle)
      : SetupStrategy(context, "plain setup in double precision"), inSingle_(inSingle) {}

  std::optional<Hierarchy> build(Attempts& attempts) override;
  double goodIterations(const Hierarchy& built) const override;
  bool isTentative() const override { return part_ == MatrixPart::Symmetric; }

 private:
  StrategyStatus applicability(const Hierarchy* latest) override;

  MatrixPart part_ = MatrixPart::Whole;
  const PlainStrategy* inSingle_ = nullptr;
};

/// What PlainStrategy builds. Collective.
Hierarchy plainLevels(SetupContext& context, MatrixPart part, Precision precision);

}  // namespace Loxos::Details
