#include <string.h>

// Stands for a MUMPS whose struct is longer and laid out otherwise. Those of version 5 take 8 to 11 kB.
void dmumps_c(void* data) {
  memset(data, 0, 14000);  // NOLINT(clang-analyzer-security.insecureAPI.DeprecatedOrUnsafeBufferHandling)
}
