#include "cycle/coarsest/FactorCost.hpp"

#include <algorithm>
#include <cmath>

#include "base/Loops.hpp"

namespace Loxos::Details {
namespace {

/// Dense kernels do so many operations in double precision while a byte arrives, and twice as many in single.
constexpr double operationsPerByte = 2;

double bytesOf(Precision precision) {
  return precision == Precision::Single ? sizeof(float) : sizeof(double);
}

double meanRowsInNode(const Matrix& A) {
  const auto beginsNode = [&](int i) {
    const RowView row = A.rows.row(i);
    const RowView before = A.rows.row(max(i - 1, 0));
    return i == 0 ||
           !std::equal(row.columns, row.columns + row.size, before.columns, before.columns + before.size);
  };
  const double nodes = A.comm().sum(sumOver<double>("Loxos::FactorCost::nodes", A.numRows(), beginsNode));
  return static_cast<double>(A.rowPartition.size()) / max(nodes, 1.0);
}

}  // namespace

// A mesh in 3D with a cross-section of s points is about sqrt(s) wide. Its n points thus make n / s^1.5
// cubes, each of which nested dissection factorises in a multiple of s^3 operations. That multiple grows with
// the length of the rows. On elements and field-line maps the result is within a factor of 2.2, and in 2D up
// to three times too high. A graph that is nearly a tree has wide levels, but is parted by cutting its few
// cycles.
FactorSize estimateFactor(const Matrix& A, double separator, bool isSymmetric) {
  constexpr double multipleForEachEntry = 0.13;
  constexpr double meanOverRootMeanSquare = 0.65;  // of the lengths of the factor's columns
  const auto n = static_cast<double>(A.rowPartition.size());
  const double matrixEntries = A.comm().sum(A.rows.numEntries());
  const double s = std::clamp((matrixEntries - 3 * n) / 2, 0.0, separator);
  const double operations = min(multipleForEachEntry * matrixEntries * std::pow(s, 1.5), n * n * n / 3);
  const double entries = max(meanOverRootMeanSquare * std::sqrt(operations * n), matrixEntries / 2);
  const int numTriangles = isSymmetric ? 1 : 2;
  FactorSize size{n, matrixEntries, numTriangles * entries, numTriangles * operations, numTriangles};
  size.rowsInNode = meanRowsInNode(A);
  return size;
}

// On a large factor, a local ordering takes two to three times the operations of nested dissection. On a
// small one the difference is slight, and dissection would itself cost as much as the factor.
FillOrdering orderingFor(const FactorSize& estimate) {
  constexpr double operationsForEachRow = 5e5;
  return estimate.operations > operationsForEachRow * estimate.rows ? FillOrdering::NestedDissection
                                                                    : FillOrdering::Local;
}

double analysisCost(const FactorSize& estimate, const Communicator& comm) {
  constexpr double bytesPerEntry = 700;
  constexpr double bytesToDissectAnEntry = 2000;
  constexpr double bytesToDissectARow = 5e4;
  // METIS first merges rows with the same columns, such as the unknowns of a node.
  const double merged = estimate.rowsInNode;
  const double dissection = bytesToDissectAnEntry * estimate.matrixEntries / (merged * merged) +
                            bytesToDissectARow * estimate.rows / merged;
  return comm.size() * (bytesPerEntry * estimate.matrixEntries +
                        (orderingFor(estimate) == FillOrdering::NestedDissection ? dissection : 0));
}

// A substitution reads both triangles, or the only one twice, at two thirds of the memory's speed. The
// overhead of the many small fronts is proportional to the rows.
double substitutionCost(const FactorSize& size, Precision precision) {
  constexpr double bytesPerRow = 3000;
  return 3 * bytesOf(precision) * size.entries / size.numTriangles + bytesPerRow * size.rows;
}

double factorizationCost(const FactorSize& size, Precision precision) {
  constexpr double passesOverFactor = 24;  // to assemble the fronts and to move their updates
  constexpr double bytesPerRow = 9000;
  return size.operations / operationsPerByte * bytesOf(precision) / sizeof(double) +
         passesOverFactor * bytesOf(precision) * size.entries + bytesPerRow * size.rows;
}

// A solve also substitutes once to estimate its error, and the test costs about as much as a solve.
double factorCost(const FactorSize& size, Precision precision, double solves) {
  const double substitutions = precision == Precision::Single ? 8 : 2;
  return factorizationCost(size, precision) +
         (solves + 1) * substitutions * substitutionCost(size, precision);
}

}  // namespace Loxos::Details
