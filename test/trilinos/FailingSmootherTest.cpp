#include <cstdlib>
#include <cstring>

#include "support/Fixtures.hpp"
#include "support/Patience.hpp"

namespace Loxos::Testing {
namespace {

int kernelsUntilFailure = 0;

/// Makes a kernel of Trilinos run out of memory on the last rank. Those that destructors launch never would.
void failInKernel(int number) {
  kernelsUntilFailure = world()->getRank() + 1 == world()->getSize() ? number : 0;
  Kokkos::Tools::Experimental::set_begin_parallel_for_callback(
      [](const char* label, std::uint32_t, std::uint64_t*) {
        if (std::strncmp(label, "Loxos", std::strlen("Loxos")) != 0 &&
            std::strstr(label, "View::destruction") == nullptr && --kernelsUntilFailure == 0) {
          throw std::bad_alloc();
        }
      });
}

// This may end the program, so test/CMakeLists.txt runs it apart for each kernel, and looks for the message.
// Kernel 0 stands for one inside apply().
TEST(Abort, AFailureOnOneRankInsideIfpack2) {
  const char* kernel = std::getenv("LOXOS_FAILING_KERNEL");
  ASSERT_NE(kernel, nullptr);
  const auto A = model("fe-22", 30);
  const auto x = randomVectors(A->getDomainMap(), 1, 0);
  MultiVector y(A->getDomainMap(), 1);
  const auto M = createPreconditioner(A, with({"smoother: type=CHEBYSHEV"}));
  waitBrieflyForFailedRanks();
  if (std::stoi(kernel) == 0) {
    failInKernel(3);
    M->apply(*x, y);
  } else {
    failInKernel(std::stoi(kernel));
    expectError([&] { M->compute(); }, {"could not be built"});
  }
  Kokkos::Tools::Experimental::set_begin_parallel_for_callback(nullptr);
  ASSERT_GT(std::stoi(kernel), 0) << "the program went on";
  if (sumOverRanks(HasFailure() ? 1 : 0) == 0) {
    std::cout << "all ranks had the same error" << std::endl;
  }
}

}  // namespace

}  // namespace Loxos::Testing
