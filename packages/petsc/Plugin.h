#pragma once

#include <loxos.h>
#include <petsc/private/pcimpl.h>

#if defined(PETSC_USE_COMPLEX) || !defined(PETSC_USE_REAL_DOUBLE)
#error \
    "Loxos needs a PETSc with real scalars in double precision. Choose another, or set LOXOS_PETSC to OFF. A complex system can be solved in its real form."
#endif

#if PETSC_VERSION_LT(3, 19, 0)
#define PETSC_SUCCESS 0
#endif
#if PETSC_VERSION_LT(3, 23, 0)
typedef PetscOptionItems* OptionItems;
#else
typedef PetscOptionItems OptionItems;
#endif

enum { mostParameters = 128, longestText = 256 };

/// What the hook before a solve leaves to the one after it.
typedef struct {
  KSP ksp;
  Vec usersRightHandSide;  ///< while the method has a changed copy
  Vec shift;               ///< to be added to its solution
  PetscBool dropsNullPart;
  PetscBool hasRaisedDivergenceTolerance;
} Solve;

/// What a PC of this type holds.
typedef struct {
  loxos_solver* solver;
  char* chosen[mostParameters];  ///< by parameter: the value that an option gave it, or null
  PetscBool isSetUp;
  PetscBool hasFailed;     ///< the last setup has
  PetscObjectId matrixId;  ///< these three are of the last setup's matrix
  PetscObjectState matrixState;
  Vec diagonal;  ///< null unless its entries differ widely
  Solve solve;
} Plugin;

/// Turns a status of the C interface into a PETSc error with Loxos's message. Only bad input reaches all
/// ranks.
#define LoxosCall(pc, call)                                                                                  \
  do {                                                                                                       \
    const int status_ = (call);                                                                              \
    PetscCheck(status_ != LOXOS_BAD_INPUT, PetscObjectComm((PetscObject)(pc)), PETSC_ERR_ARG_WRONG, "%s",    \
               loxos_error_message());                                                                       \
    PetscCheck(status_ == LOXOS_SUCCESS, PETSC_COMM_SELF,                                                    \
               status_ == LOXOS_OUT_OF_MEMORY ? PETSC_ERR_MEM : PETSC_ERR_LIB, "%s", loxos_error_message()); \
  } while (0)

// Options.c

PETSC_INTERN PetscErrorCode readOptions(PC pc, OptionItems PetscOptionsObject);
/// Replaces the solver by one that keeps nothing but the options.
PETSC_INTERN PetscErrorCode startAfresh(PC pc);
/// Takes the block size for the number of equations, unless an option gave that.
PETSC_INTERN PetscErrorCode passBlockSize(PC pc);
PETSC_INTERN PetscErrorCode viewOptions(PC pc, PetscViewer viewer);

// Matrices.c

PETSC_INTERN PetscErrorCode passMatrix(PC pc);
/// Those of the matrix's near-null space and null space.
PETSC_INTERN PetscErrorCode passNearNullVectors(PC pc);

// Solves.c

/// Keeps what the hooks need of the matrix. A is that one, or a copy with rows.
PETSC_INTERN PetscErrorCode noteMatrix(PC pc, Mat A);
PETSC_INTERN PetscErrorCode beforeSolve(PC pc, KSP ksp, Vec b, Vec x);
PETSC_INTERN PetscErrorCode afterSolve(PC pc, KSP ksp, Vec b, Vec x);
/// Frees what a solve that ended in an error has left.
PETSC_INTERN PetscErrorCode forgetSolve(PC pc);

// Events.c

/// Opens or closes the PETSc event of one of Loxos's stages.
PETSC_INTERN void logStage(const char* stage, int isBeginning);
PETSC_INTERN PetscErrorCode registerEvents(void);
