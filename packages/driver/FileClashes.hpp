#pragma once

#include "driver/Options.hpp"

// Each throws Loxos::Error if the command would write over one of its inputs, or over another of its outputs.
namespace Loxos::Tools {

/// The solution may replace the initial guess.
void refuseFileClashes(const SolveOptions& options);
void refuseFileClashes(const PlotOptions& options);

}  // namespace Loxos::Tools
