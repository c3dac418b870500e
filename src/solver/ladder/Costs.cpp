#include "distributed/Graphs.hpp"
#include "solver/HierarchyTest.hpp"
#include "solver/ladder/Rung.hpp"

namespace Loxos::Details {

// An iteration is the cycle, the product with the matrix, and five passes over two vectors each.
double costOfSolves(const Hierarchy& hierarchy, const Settings& settings) {
  Summary summary;
  hierarchy.inverse->describe(summary);
  const double iteration = summary.cycleBytes + 12 * static_cast<double>(summary.levels.front().nonzeros) +
                           80 * static_cast<double>(hierarchy.kept.levels.front().partition.size());
  return settings.coarsest.expectedSolves * hierarchy.prediction.iterations * iteration;
}

double costOfPlainByPatch(SetupContext& context) {
  // Each rank takes a patch, which costs a few percent of a setup. A smaller one is easy on any problem.
  constexpr double largestPatch = 6000;
  constexpr double plainSetupBytes = 2000;  // for each entry
  const Matrix& A = context.user().A;
  const auto size = static_cast<int>(smaller(largestPatch, static_cast<double>(A.rowPartition.size()) / A.comm().size() / 12));
  if (size < largestPatch / 4 || !context.settings.smoother.isBuiltIn()) {
    return 0;
  }
  const std::vector<int> rows = patchOfRows(A.rows, size);
  const auto onPatch = [&](const auto& values) {
    using Value = typename std::decay_t<decltype(values)>::value_type;
    return tabulate<Value>("Loxos::patch", static_cast<int>(rows.size()), [&](int k) { return values(rows[k]); });
  };
  const Partition alone(std::make_shared<Communicator>(MPI_COMM_NULL), static_cast<int>(rows.size()));
  UserMatrix patch = context.user();
  patch.A = {alone, Halo(alone, {}, true), principalSubmatrix(A.rows, rows)};
  patch.ids.ofRow = onPatch(patch.ids.ofRow);
  SetupContext small({alone, [&] { return patch; }, {}, {}}, context.settings, context.makeSmoother);
  for (const Array<double>& vector : context.problem.userVectors) {
    small.problem.userVectors.push_back(onPatch(vector));
  }
  std::vector<double> sums(2, 0.0);  // of the iterations and of the cost
  try {
    if (alone.size() == size) {
      Hierarchy levels = plainRung(small, MatrixPart::Whole)->build(nullptr);
      testHierarchy(levels, small, [](double iterations) { return iterations > 2 * poorIterations; });
      // Field lines are short in a patch, so the whole takes twice its iterations at the least.
      const double perEntry = plainSetupBytes + 2 * costOfSolves(levels, small.settings) / patch.A.rows.numEntries();
      sums = {levels.prediction.iterations, perEntry * A.rows.numEntries()};
    }
  } catch (const Error&) {
    sums = {0, 0};  // the whole matrix will show the fault too, and on all ranks
  }
  sums = A.comm().sum(sums);
  if (getenv("LXDEBUG")) fprintf(stderr, "patch %.0f %.2g\n", sums[0], sums[1]);
  // Levels that do well are kept even if they cost a little more, since they take far less memory.
  constexpr double iterationsOfEasyPatch = 15;
  return sums[0] > iterationsOfEasyPatch * A.comm().size() ? sums[1] : 0;
}

}  // namespace Loxos::Details
