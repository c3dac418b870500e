#include <Teuchos_oblackholestream.hpp>
#include <Tpetra_Core.hpp>
#include <iostream>

#include "driver/Commands.hpp"
#include "driver/Progress.hpp"
#include "support/Text.hpp"

int main(int argc, char** argv) {
  using namespace Loxos::Tools;
  // Kokkos would answer --help itself, so it sees only the program's name. Its environment variables apply.
  int shownCount = 1;
  std::array<char*, 2> name{argv[0], nullptr};
  char** shown = name.data();
  const Tpetra::ScopeGuard session(&shownCount, &shown);
  const TeuchosComm comm = Tpetra::getDefaultComm();
  try {
    const bool speaks = comm->getRank() == 0;
    Teuchos::oblackholestream silence;
    const Progress progress(speaks && Progress::hasTerminal());
    return runLoxos(argc, argv, comm, speaks ? std::cout : silence, speaks ? std::cerr : silence);
  } catch (const std::exception& error) {
    // Only this rank may know, as when memory runs out, so the others cannot be waited for.
    std::cerr << "Loxos: rank " << comm->getRank() << " failed: " << printable(error.what()) << std::endl;
    if (comm->getSize() > 1) {
      MPI_Abort(MPI_COMM_WORLD, internalFailure);
    }
    return internalFailure;
  }
}
