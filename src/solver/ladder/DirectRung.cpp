#include <iomanip>

#include "base/Text.hpp"
#include "distributed/Graphs.hpp"
#include "solver/HierarchyBuilder.hpp"
#include "solver/ladder/Rung.hpp"

namespace Loxos::Details {
namespace {

/// Dense kernels do so many operations while a byte arrives.
constexpr double operationsPerByte = 3;
/// In 2D most of the time goes into handling small fronts, which the entries of one triangle count. A solve
/// takes a tenth of this, and the analysis a quarter, on one rank while the others wait.
constexpr double bytesPerEntry = 640;

class DirectRung : public Rung {
 public:
  using Rung::Rung;

  const char* name() const override { return "A factorisation"; }

  std::optional<std::string> obstacle(const Hierarchy* latest) override {
    const Settings& settings = context_.settings;
    std::optional<std::string> found;
    if (!canFactorize(context_.comm())) {
      found = "it needs a build with MUMPS, whose MPI must be running";
    } else if (settings.coarsest.maxFill == 0) {
      found = "\"coarse: max fill\" is 0";
    }
    if (settings.strategy == Strategy::Direct) {
      return found ? throw Error(
                         concat("Loxos: \"strategy\" is \"direct\", but that cannot be done: ", *found, '.'))
                   : found;
    }
    if (settings.strategy != Strategy::Auto) {
      return "\"strategy\" is not \"auto\"";
    }
    // Levels that the user has shaped are wanted for their own sake.
    if (latest != nullptr ? static_cast<int>(latest->numLevels()) >= settings.setup.maxLevels
                          : settings.setup.maxLevels < SetupSettings().maxLevels) {
      return "\"max levels\" asks for these levels";
    }
    if (context_.comm().any(context_.problem.startingSet.size() > 0)) {
      return "coarse points were given";
    }
    return found;
  }

  double cost(double budget) override {
    estimate_ = estimate_ ? estimate_ : estimateFactor(context_.user().A);
    // The estimate is good to a factor of two on a mesh, and on other graphs it can only be too high.
    if (!isAnalyzed_ && costOf(*estimate_) / 2 > budget) {
      return costOf(*estimate_);
    }
    // If the analysis fails, building says why at no cost.
    return tryToBuild(context_.comm(), [&] { analyze(operationsPerByte * budget); }) ? 0 : costOf(*estimate_);
  }

  Hierarchy build(const Hierarchy* /*latest*/) override {
    return factorize(context_, std::exchange(factorization(), nullptr));
  }

 private:
  std::shared_ptr<SparseFactorization>& factorization() {
    if (!factorization_) {
      factorization_ = sparseFactorizationOn(context_.problem.partition,
                                             context_.admitted(MatrixPart::Whole).finest.isSymmetric);
    }
    return factorization_;
  }

  void analyze(double affordable) {
    const ScaledMatrix& matrix = context_.admitted(MatrixPart::Whole).finest;
    estimate_ = factorization()->analyze(matrix, affordable);
    estimate_->entries /= matrix.isSymmetric ? 1 : 2;
    isAnalyzed_ = true;
  }

  /// Nested dissection of a mesh with n points and a separator of s gives these, roughly, in 2D and in 3D.
  /// A graph that is nearly a tree has wide levels, but is parted by cutting its few cycles.
  static FactorSize estimateFactor(const Matrix& A) {
    const auto n = static_cast<double>(A.rowPartition.size());
    const double edgesBeyondTree = (A.comm().sum(A.rows.numEntries()) - 3 * n) / 2;
    const double s = std::clamp(edgesBeyondTree, 0.0, estimateSeparator(A));
    return {smaller(3 * std::log2(n), s + 2) * n + 5 * s * s, 4 * s * s * s};
  }

  double costOf(const FactorSize& size) const {
    const double shares = 0.75 + (isAnalyzed_ ? 0 : 0.25 * context_.comm().size()) +
                          0.1 * context_.settings.coarsest.expectedSolves;
    return size.operations / operationsPerByte + shares * bytesPerEntry * size.entries;
  }

  std::shared_ptr<SparseFactorization> factorization_;
  std::optional<FactorSize> estimate_;
  bool isAnalyzed_ = false;
};

}  // namespace

std::unique_ptr<Rung> directRung(SetupContext& context) {
  return std::make_unique<DirectRung>(context);
}

Hierarchy factorize(SetupContext& context, const std::shared_ptr<SparseFactorization>& factorization) {
  const AdmittedMatrix& admitted = context.admitted(MatrixPart::Whole);
  const double entries = factorization->analyze(admitted.finest, INFINITY).entries;
  if (const double fill = entries / admitted.finest.entries; fill > context.settings.coarsest.maxFill) {
    throw SetupFailure(
        concat("it needs a \"coarse: max fill\" of ", std::fixed, std::setprecision(0), std::ceil(fill)));
  }
  factorization->factorize(admitted.finest);
  HierarchyBuilder builder(context, admitted, Strategy::Direct);
  builder.solveExactlyWith(factorization);
  builder.add({admitted.finest, {}, std::nullopt});
  Hierarchy built = builder.finish();
  built.factorEntries = entries;
  return built;
}

}  // namespace Loxos::Details
