#pragma once

#include <string>

namespace Loxos::Details {

// In bytes. Where the system does not tell, both are infinite.

/// What this process may still map, under its limits of address space and data.
double addressSpaceLeft();

/// What all processes of this job on this node may still fill, by the free memory and the control group. The
/// system's files are sought under `root`.
double nodeMemoryLeft(const std::string& root = "");

/// The ranks that the launcher has started on this node, or 1 if it does not tell.
int ranksOfJobOnNode();

}  // namespace Loxos::Details
