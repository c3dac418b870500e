#pragma once

namespace Loxos::Details {

// In bytes. Where the system does not tell, both are infinite.

/// What this process may still map, under its limits of address space and data.
double addressSpaceLeft();

/// What all processes of this job on this node may still fill, by the free memory and the control group.
double nodeMemoryLeft();

/// Hands back to the system what has been freed, where the allocator would keep it for small requests.
void releaseFreedMemory();

/// The address space that claimBlasWorkspace() has yet to take.
double unclaimedBlasWorkspace();

/// OpenBLAS maps its workspace in the first routine that needs it, and tries for ever if that fails. Call
/// this before such a routine: it has the workspace mapped now, or throws std::bad_alloc.
void claimBlasWorkspace();

}  // namespace Loxos::Details
