#pragma once

#include "driver/Krylov.hpp"

namespace Loxos::Tools {

struct SolveRecord {
  std::string matrix;
  int ranks;
  KrylovPlan plan;
  SolveResult result;
  double setupSeconds;
  double solveSeconds;
  Summary summary;
};

std::string reportAsJson(const SolveRecord& record);

/// The residual history of a report file. Throws Loxos::Error.
std::vector<double> historyInReport(const std::string& path);

}  // namespace Loxos::Tools
