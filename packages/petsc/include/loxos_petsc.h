/* Loxos as a PETSc preconditioner, for a program that links the CMake target Loxos::petsc. Any other program
 * can load it with the option -dll_append /path/to/libloxos_petsc.so, and needs no header. */
#ifndef LOXOS_PETSC_H
#define LOXOS_PETSC_H

#include <petscpc.h>

#define PCLOXOS "loxos"

/* Makes -pc_type loxos and PCSetType(pc, PCLOXOS) work. Call it after PetscInitialize(). */
PETSC_EXTERN PetscErrorCode loxos_petsc_register(void); /* NOLINT(modernize-redundant-void-arg): this is C */

#endif
