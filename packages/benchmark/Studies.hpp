#pragma once

#include "benchmark/Comparison.hpp"

// Measurements beside the comparison. Each prints a Markdown table and returns its runs.
namespace Loxos::Tools {

/// Iterations from an eighth of the size up, and time and memory per unknown at a tenth of the unknowns.
std::vector<Entrant> studyGrowth(const BenchmarkOptions& options, std::ostream& out);
/// Eight right-hand sides against one.
std::vector<Entrant> studyColumns(const BenchmarkOptions& options, std::ostream& out);
/// Memory traffic against STREAM, and the Galerkin product against Tpetra's.
std::vector<Entrant> studyKernels(const BenchmarkOptions& options, std::ostream& out);
/// 50 time steps with a slowly turning anisotropy, under each kind of reuse and with hypre.
std::vector<Entrant> studyReuse(const BenchmarkOptions& options, std::ostream& out);
/// What one cycle of the portable kernels launches, reads and copies, and a model of its time on a GPU.
std::vector<Entrant> studyDevice(const BenchmarkOptions& options, std::ostream& out);

}  // namespace Loxos::Tools
