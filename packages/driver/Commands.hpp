#pragma once

#include <ostream>

#include "driver/Options.hpp"
#include "support/Types.hpp"

// Each is collective, and throws Loxos::Error on all ranks for bad input. Only rank 0's `out` need print.
namespace Loxos::Tools {

ExitStatus runCommand(const SolveOptions& options, const TeuchosComm& comm, std::ostream& out);
ExitStatus runCommand(const ReproduceOptions& options, const TeuchosComm& comm, std::ostream& out);
ExitStatus runCommand(const PlotOptions& options, const TeuchosComm& comm, std::ostream& out);

/// The whole program, once MPI and Kokkos run. Bad input prints one line to `errors`.
ExitStatus runLoxos(int argc, const char* const* argv, const TeuchosComm& comm, std::ostream& out,
                    std::ostream& errors);

}  // namespace Loxos::Tools
