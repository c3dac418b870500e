#include <Kokkos_Core.hpp>
#include <atomic>
#include <cstdlib>
#include <cstring>

#include "support/CoreFixtures.hpp"

namespace {

std::atomic<long long> numAllocations{0};

}  // namespace

// The sanitizer has allocation functions of its own, and its checks need them. nvcc would take these for
// device code.
#if !defined(__SANITIZE_ADDRESS__) && !defined(__CUDACC__) && !defined(LOXOS_TESTS_KEEP_ALLOCATOR)
void* operator new(std::size_t size) {
  ++numAllocations;
  if (void* memory = std::malloc(size + 1)) {
    return memory;
  }
  throw std::bad_alloc();
}
void operator delete(void* memory) noexcept {
  std::free(memory);
}
void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}
#endif

long long Loxos::Testing::allocationsSoFar() {
  return numAllocations;
}

int main(int argc, char** argv) {
  const bool usesThreads = argc > 1 && std::strstr(argv[1], "=Multithreaded") != nullptr;
  int provided = 0;
  MPI_Init_thread(&argc, &argv, usesThreads ? MPI_THREAD_MULTIPLE : MPI_THREAD_SINGLE, &provided);
  int status = 0;
  {
    const Kokkos::ScopeGuard kokkos(argc, argv);
    status = Loxos::Testing::runTests(argc, argv);
  }
  MPI_Finalize();
  return status;
}
