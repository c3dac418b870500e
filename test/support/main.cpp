#include <gtest/gtest.h>

#include <Tpetra_Core.hpp>
#include <atomic>
#include <cstdlib>

#include "support/Fixtures.hpp"

namespace {

std::atomic<long long> numAllocations{0};

}  // namespace

// The sanitizer has allocation functions of its own, and its checks need them.
#ifndef __SANITIZE_ADDRESS__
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

/// Fails if any rank does. Other ranks than the first print only failures.
int main(int argc, char** argv) {
  constexpr int skipped = 77;
  const Tpetra::ScopeGuard session(&argc, &argv);
  if (Loxos::Testing::world()->getRank() != 0) {
    GTEST_FLAG_SET(brief, true);
  }
  testing::InitGoogleTest(&argc, argv);
  int status = RUN_ALL_TESTS();
  const testing::UnitTest& tests = *testing::UnitTest::GetInstance();
  status = tests.test_to_run_count() == 0 ? 1 : status;
  MPI_Allreduce(MPI_IN_PLACE, &status, 1, MPI_INT, MPI_MAX, MPI_COMM_WORLD);
  return status == 0 && tests.successful_test_count() == 0 ? skipped : status;
}
