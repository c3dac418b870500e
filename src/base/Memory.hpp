#pragma once

namespace Loxos::Details {

/// The freed memory that is still resident, since the allocator keeps it for later requests.
double bytesKeptByAllocator();

/// Hands back to the system what has been freed, where the allocator would keep it for small requests.
void releaseFreedMemory();

/// The address space that claimBlasWorkspace() has yet to take.
double unclaimedBlasWorkspace();

/// OpenBLAS maps its workspace in the first routine that needs it, and tries for ever if that fails. Call
/// this before such a routine: it has the workspace mapped now, or throws std::bad_alloc.
void claimBlasWorkspace();

}  // namespace Loxos::Details
