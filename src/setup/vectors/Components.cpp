#include "setup/vectors/Components.hpp"

#include "base/Loops.hpp"
#include "base/Text.hpp"

namespace Loxos::Details {

std::vector<Array<double>> constantsOfEachEquation(const Partition& partition, int numEquations) {
  const int numRows = partition.numOwned();
  partition.comm().raiseIfAny(
      numRows % numEquations == 0
          ? ""
          : concat("Loxos: \"number of equations\" is ", numEquations, ", but rank ", partition.comm().rank(),
                   " has ", numRows, " rows. Give each rank whole nodes, or leave the parameter at 1."));
  std::vector<Array<double>> constants(numEquations);
  for (int equation = 0; equation < numEquations; ++equation) {
    constants[equation] = tabulate<double>("Loxos::Vectors::component", numRows,
                                           [=](int i) { return i % numEquations == equation ? 1.0 : 0.0; });
  }
  return constants;
}

}  // namespace Loxos::Details
