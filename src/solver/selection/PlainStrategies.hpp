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

/// One pass down with relaxed test vectors. It tries the symmetric part of a nearly symmetric matrix, then
/// the whole matrix, and then double precision, since rounding can make a cycle indefinite.
class PlainStrategy {
 public:
  explicit PlainStrategy(SetupContext& context)
      : symmetricPart_(context, "setup on the symmetric part", MatrixPart::Symmetric),
        whole_(context, "plain setup", MatrixPart::Whole),
        inDouble_(context, "plain setup in double precision", MatrixPart::Whole, Precision::Double) {}

  bool isApplicable(const Hierarchy* latest) { return whole_.isApplicable(latest); }
  void runUntilGood(Attempts& attempts);
  /// For their notes.
  std::vector<const SetupStrategy*> variants() const { return {&symmetricPart_, &whole_, &inDouble_}; }

 private:
  class Variant : public SetupStrategy {
   public:
    Variant(SetupContext& context, const char* name, MatrixPart part, Precision precision = Precision::Single)
        : SetupStrategy(context, name), part_(part), precision_(precision) {}

    std::optional<Hierarchy> build(Attempts& attempts) override;
    double goodIterations(const Hierarchy& built) const override;
    bool isTentative() const override { return part_ == MatrixPart::Symmetric; }

   private:
    StrategyStatus applicability(const Hierarchy* latest) override;

    MatrixPart part_;
    Precision precision_;
  };

  Variant symmetricPart_;
  Variant whole_;
  Variant inDouble_;
};

/// What PlainStrategy builds. Collective.
Hierarchy plainLevels(SetupContext& context, MatrixPart part, Precision precision);

}  // namespace Loxos::Details
