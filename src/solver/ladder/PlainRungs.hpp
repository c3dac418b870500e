#pragma once

#include "setup/classical/ClassicalLevels.hpp"
#include "setup/vectors/Sweeps.hpp"
#include "solver/HierarchyBuilder.hpp"
#include "solver/ladder/Rung.hpp"
#include "solver/parameters/Parameters.hpp"

namespace Loxos::Details {

/// Mass matrices and short time steps need no coarse level, and so no test vectors either.
class SmootherRung : public Rung {
 public:
  explicit SmootherRung(SetupContext& context) : Rung(context, "The smoother alone") {}

  Obstacle obstacle(const Hierarchy* latest) override {
    const Problem& problem = context_.problem;
    return unless(latest == nullptr && settings_.strategy != Strategy::Rich &&
                  settings_.setup.bootstrap.cycles > 0 && settings_.smoother.isBuiltIn() &&
                  problem.partition.size() > settings_.coarsest.maxDirectSize &&
                  problem.userVectors.empty() && !endsAt(settings_.setup, 0, finest(MatrixPart::Symmetric)) &&
                  seemsToLackSmoothError(finest(MatrixPart::Symmetric)) && !context_.hasStartingSet());
  }

  Hierarchy build(const Hierarchy* /*latest*/) override {
    const AdmittedMatrix admitted = context_.takeAdmitted(MatrixPart::Symmetric);
    HierarchyBuilder builder(context_, admitted, Strategy::Plain);
    builder.add({admitted.finest, {}, std::nullopt});
    return builder.finish();
  }

  /// A solve with levels costs a dozen iterations with the smoother. Half as many more may spare their setup.
  double goodIterations() const override { return 12 * (1 + 0.5 / settings_.coarsest.expectedSolves); }
};

/// One pass down without test vectors, for a matrix whose entries show its smooth error.
class ClassicalRung : public Rung {
 public:
  explicit ClassicalRung(SetupContext& context) : Rung(context, "The classical setup") {}

  Obstacle obstacle(const Hierarchy* latest) override {
    if ((latest != nullptr && latest->numLevels() > 1) || settings_.strategy == Strategy::Rich ||
        !context_.problem.userVectors.empty() || context_.hasStartingSet() ||
        !suitsClassicalLevels(finest(MatrixPart::Symmetric))) {
      return "";
    }
    Settings obeyed = settings_;
    obeyed.setup = obeyedByClassicalLevels(settings_.setup);
    return signatureOf(obeyed) == signatureOf(settings_)
               ? Obstacle()
               : "it would ignore parameters like \"strength: sample\" and \"test vectors: count\"";
  }

  Hierarchy build(const Hierarchy* /*latest*/) override {
    end("was run, since the matrix is a large M-matrix");
    AdmittedMatrix admitted = context_.takeAdmitted(MatrixPart::Symmetric);
    HierarchyBuilder builder(context_, admitted, Strategy::Plain);
    descendClassically(context_.coarsener(), std::exchange(admitted.finest, {}), builder.sink());
    Hierarchy built = builder.finish();
    built.isClassical = true;
    return built;
  }
};

/// One pass down, with relaxed test vectors.
class PlainRung : public Rung {
 public:
  PlainRung(SetupContext& context, const char* name, MatrixPart part, Precision precision = Precision::Single)
      : Rung(context, name), part_(part), precision_(precision) {}

  Obstacle obstacle(const Hierarchy* latest) override {
    const bool hasLevels = latest != nullptr && latest->numLevels() > 1 && !latest->isClassical;
    if (precision_ == Precision::Double) {
      return unless(!hasLevels && !context_.lackOfMemory && finest(part_).isSymmetric);
    }
    return unless(part_ == MatrixPart::Whole ? !hasLevels || latest->part != part_
                                             : !hasLevels && context_.admitted(part_).hasSymmetricPart);
  }

  Hierarchy build(const Hierarchy* /*latest*/) override {
    AdmittedMatrix admitted = context_.takeAdmitted(part_);
    TestVectors vectors = context_.startVectors(admitted.finest);
    HierarchyBuilder builder(context_, admitted, Strategy::Plain);
    Coarsener coarsener = context_.coarsener();
    coarsener.precision = precision_;
    descend(coarsener, std::exchange(admitted.finest, {}), vectors, SpentVectors::Free, builder.sink());
    return builder.finish();
  }

 private:
  MatrixPart part_;
  Precision precision_;
};

}  // namespace Loxos::Details
