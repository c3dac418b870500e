#include <loxos.h>

/// Only C can turn Fortran's handle into an MPI_Comm.
int loxos_create_from_fortran(int handle, loxos_solver** solver) {
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  // The conversion would abort while MPI is not running, whereas loxos_create reports that.
  return loxos_create(started != 0 && ended == 0 ? MPI_Comm_f2c(handle) : MPI_COMM_NULL, solver);
}
