#include "base/Stage.hpp"
#include "distributed/Graphs.hpp"
#include "setup/Sampling.hpp"
#include "setup/vectors/Sweeps.hpp"
#include "solver/HierarchyBuilder.hpp"
#include "solver/HierarchyTest.hpp"
#include "solver/ladder/Rung.hpp"

namespace Loxos::Details {
namespace {

/// Mass matrices and short time steps need no coarse level, and so no test vectors either.
class SmootherRung : public Rung {
 public:
  using Rung::Rung;

  const char* name() const override { return "The smoother alone"; }

  std::optional<std::string> obstacle(const Hierarchy* latest) override {
    const Problem& problem = context_.problem;
    const Settings& settings = context_.settings;
    const bool applies =
        latest == nullptr && settings.strategy != Strategy::Rich && settings.setup.bootstrap.cycles > 0 &&
        settings.smoother.isBuiltIn() && problem.partition.size() > settings.coarsest.maxDirectSize &&
        problem.userVectors.empty() && !context_.coarsener().endsAt(0, finest()) &&
        seemsToLackSmoothError(finest()) && !context_.comm().any(problem.startingSet.size() > 0);
    return applies ? std::nullopt : std::optional<std::string>("");
  }

  Hierarchy build(const Hierarchy* /*latest*/) override {
    HierarchyBuilder builder(context_, context_.admitted(MatrixPart::Symmetric), Strategy::Plain);
    builder.add({finest(), {}, std::nullopt});
    return builder.finish();
  }

  /// A solve with levels costs a dozen iterations with the smoother. Half as many more may spare their setup.
  double goodIterations() const override {
    return 12 * (1 + 0.5 / context_.settings.coarsest.expectedSolves);
  }

 private:
  const ScaledMatrix& finest() { return context_.admitted(MatrixPart::Symmetric).finest; }
};

/// One pass down, with relaxed test vectors.
class PlainRung : public Rung {
 public:
  PlainRung(SetupContext& context, MatrixPart part) : Rung(context), part_(part) {}

  const char* name() const override {
    return part_ == MatrixPart::Whole ? "The plain setup" : "The setup on the symmetric part";
  }

  std::optional<std::string> obstacle(const Hierarchy* latest) override {
    const bool hasLevels = latest != nullptr && latest->numLevels() > 1;
    const bool applies = part_ == MatrixPart::Whole ? !hasLevels || latest->part != part_
                                                    : !hasLevels && context_.admitted(part_).hasSymmetricPart;
    return applies ? std::nullopt : std::optional<std::string>("");
  }

  Hierarchy build(const Hierarchy* /*latest*/) override {
    AdmittedMatrix admitted = context_.takeAdmitted(part_);
    TestVectors vectors = context_.startVectors(admitted.finest);
    HierarchyBuilder builder(context_, admitted, Strategy::Plain);
    descend(context_.coarsener(), std::exchange(admitted.finest, {}), vectors, SpentVectors::Free,
            builder.sink());
    return builder.finish();
  }

  /// The symmetric part must do well, since the asymmetry may be all that holds it back.
  double goodIterations() const override {
    return part_ == MatrixPart::Whole ? poorIterations : poorIterations / 2;
  }

 private:
  MatrixPart part_;
};

}  // namespace

std::unique_ptr<Rung> smootherRung(SetupContext& context) {
  return std::make_unique<SmootherRung>(context);
}

std::unique_ptr<Rung> plainRung(SetupContext& context, MatrixPart part) {
  return std::make_unique<PlainRung>(context, part);
}

bool isSlowOnPatch(SetupContext& context) {
  constexpr int mostRanks = 8;  // on more, the search for it takes too many steps
  const Matrix& A = context.user().A;
  const GlobalId size = smaller(rowsInSample, A.rowPartition.size() / 24);
  // A smaller patch is easy on any problem. Without positive couplings, plain levels seldom fail.
  if (size < rowsInSample / 4 || A.comm().size() > mostRanks || !context.settings.smoother.isBuiltIn() ||
      !showsCancellation(context.admitted(MatrixPart::Symmetric).finest.A)) {
    return false;
  }
  const Stage stage("patch");
  const std::vector<int> rows = innermostPatch(A, size);
  const auto onPatch = [&](const auto& values) {
    using Value = typename std::decay_t<decltype(values)>::value_type;
    return tabulate<Value>("Loxos::patch", static_cast<int>(rows.size()),
                           [&](int k) { return values(rows[k]); });
  };
  UserMatrix patch = context.user();
  patch.A = principalSubmatrix(A, rows);
  patch.ids.ofRow = onPatch(patch.ids.ofRow);
  SetupContext small({patch.A.rowPartition, [&] { return patch; }, {}, {}}, context.settings,
                     context.makeSmoother);
  for (const Array<double>& vector : context.problem.userVectors) {
    small.problem.userVectors.push_back(onPatch(vector));
  }
  try {
    Hierarchy levels = PlainRung(small, MatrixPart::Whole).build(nullptr);
    testHierarchy(levels, small, [](double iterations) { return iterations > poorIterations; });
    return levels.isPoor();
  } catch (const Error&) {
    return false;  // if the fault is real, the whole matrix will show it
  }
}

}  // namespace Loxos::Details
