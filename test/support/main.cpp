#include <Tpetra_Core.hpp>
#include <cstring>

#include "support/Checks.hpp"

int main(int argc, char** argv) {
  if (argc > 1 && std::strstr(argv[1], "=WithoutMpi") != nullptr) {
    const Kokkos::ScopeGuard kokkos(argc, argv);
    return Loxos::Testing::runTests(argc, argv);
  }
  const Tpetra::ScopeGuard session(&argc, &argv);
  return Loxos::Testing::runTests(argc, argv);
}
