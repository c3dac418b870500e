// PETSc's Krylov methods test the norm of a residual. These hooks hand them an equivalent system in which
// that norm means what the user expects, and afterwards turn its solution back.
#include <petsc/private/kspimpl.h>

#include "Plugin.h"

/// A Jacobi step that cuts a residual so many times shows that a few large rows make up its norm.
static const PetscReal drowning = 100;
/// A larger share of b outside the range is no error of rounding or quadrature, but a wrong problem.
static const PetscReal slightInconsistency = 1e-3;
static const PetscReal divergenceToleranceOfPetsc = 1e4;

PetscErrorCode noteMatrix(PC pc, Mat A) {
  Plugin* plugin = pc->data;
  Vec sizes = NULL;
  PetscReal least = 0;
  PetscReal greatest = 0;
  PetscFunctionBegin;
  PetscCall(PetscObjectStateGet((PetscObject)pc->pmat, &plugin->matrixState));
  PetscCall(PetscObjectGetId((PetscObject)pc->pmat, &plugin->matrixId));
  PetscCall(VecDestroy(&plugin->diagonal));
  PetscCall(MatCreateVecs(A, &plugin->diagonal, &sizes));
  PetscCall(MatGetDiagonal(A, plugin->diagonal));
  PetscCall(VecCopy(plugin->diagonal, sizes));
  PetscCall(VecAbs(sizes));
  PetscCall(VecMin(sizes, NULL, &least));
  PetscCall(VecMax(sizes, NULL, &greatest));
  PetscCall(VecDestroy(&sizes));
  if (!(least > 0 && greatest > drowning * least)) {
    PetscCall(VecDestroy(&plugin->diagonal));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/// Moves the values that penalty rows impose from the residual r into x. What rounding leaves in those rows
/// is still large, so this repeats.
static PetscErrorCode lift(KSP ksp, Mat A, Vec diagonal, Vec r, Vec x, PetscBool* hasLifted) {
  Vec step = NULL;
  Vec left = NULL;
  PetscReal before = 0;
  PetscReal after = 0;
  PetscFunctionBegin;
  PetscCall(VecDuplicate(x, &step));
  PetscCall(VecDuplicate(r, &left));
  PetscCall(VecNorm(r, NORM_INFINITY, &before));
  for (*hasLifted = PETSC_FALSE;; before = after) {
    PetscCall(VecPointwiseDivide(step, r, diagonal));
    PetscCall(KSP_MatMult(ksp, A, step, left));
    PetscCall(VecAYPX(left, -1, r));
    PetscCall(VecNorm(left, NORM_INFINITY, &after));
    if (!(drowning * after < before)) {
      break;
    }
    PetscCall(VecCopy(left, r));
    PetscCall(VecAXPY(x, 1, step));
    *hasLifted = PETSC_TRUE;
  }
  PetscCall(VecDestroy(&step));
  PetscCall(VecDestroy(&left));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/// Makes a guess meet the penalty rows, whose residual would otherwise pass for a divergence.
static PetscErrorCode mendGuess(KSP ksp, Mat A, Vec diagonal, Vec b, Vec x) {
  enum { mostRounds = 4 };  // each gains sixteen digits
  Vec r = NULL;
  PetscBool hasLifted = PETSC_TRUE;
  PetscFunctionBegin;
  PetscCall(VecDuplicate(b, &r));
  for (int round = 0; round < mostRounds && hasLifted; ++round) {
    PetscCall(KSP_MatMult(ksp, A, x, r));
    PetscCall(VecAYPX(r, -1, b));
    PetscCall(lift(ksp, A, diagonal, r, x, &hasLifted));
  }
  PetscCall(VecDestroy(&r));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode projectOntoRange(PC pc, Vec v) {
  const Plugin* plugin = pc->data;
  PetscScalar* values = NULL;
  PetscFunctionBegin;
  PetscCall(VecGetArray(v, &values));
  const int status = loxos_project_onto_range(plugin->solver, 1, values, 0);
  PetscCall(VecRestoreArray(v, &values));
  LoxosCall(pc, status);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode removeSlightInconsistency(PC pc, Vec b) {
  Vec rest = NULL;
  PetscReal whole = 0;
  PetscReal outside = 0;
  PetscFunctionBegin;
  PetscCall(VecDuplicate(b, &rest));
  PetscCall(VecCopy(b, rest));
  PetscCall(projectOntoRange(pc, rest));
  PetscCall(VecAYPX(rest, -1, b));
  PetscCall(VecNorm(b, NORM_2, &whole));
  PetscCall(VecNorm(rest, NORM_2, &outside));
  PetscCall(VecDestroy(&rest));
  if (outside <= slightInconsistency * whole) {
    PetscCall(projectOntoRange(pc, b));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/// The null vectors of the setup say nothing of another matrix, nor of this one once it has changed.
static PetscErrorCode knowsNullVectorsOf(PC pc, Mat A, PetscBool* knows, PetscBool* isSymmetric) {
  const Plugin* plugin = pc->data;
  PetscObjectState state = 0;
  PetscObjectId id = 0;
  double count = 0;
  double symmetry = 0;
  PetscFunctionBegin;
  PetscCall(PetscObjectStateGet((PetscObject)A, &state));
  PetscCall(PetscObjectGetId((PetscObject)A, &id));
  LoxosCall(pc, loxos_get_summary_value(plugin->solver, "null_vectors", &count));
  LoxosCall(pc, loxos_get_summary_value(plugin->solver, "is_matrix_symmetric", &symmetry));
  *knows = count > 0 && id == plugin->matrixId && state == plugin->matrixState ? PETSC_TRUE : PETSC_FALSE;
  *isSymmetric = symmetry != 0 ? PETSC_TRUE : PETSC_FALSE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/// Leaves the null part of the guess in `shift`, since the solve will drop that of its solution.
static PetscErrorCode setNullPartAside(PC pc, Vec x, Vec shift) {
  PetscFunctionBegin;
  PetscCall(VecAXPY(shift, 1, x));
  PetscCall(projectOntoRange(pc, x));
  PetscCall(VecAXPY(shift, -1, x));
  PetscFunctionReturn(PETSC_SUCCESS);
}

/// The user's right-hand side may be locked, so the method gets a copy.
static PetscErrorCode replaceRightHandSide(Solve* solve, KSP ksp, Vec x) {
  PetscFunctionBegin;
  PetscCall(VecDuplicate(x, &solve->shift));
  PetscCall(VecZeroEntries(solve->shift));
  solve->usersRightHandSide = ksp->vec_rhs;
  PetscCall(VecDuplicate(solve->usersRightHandSide, &ksp->vec_rhs));
  PetscCall(VecCopy(solve->usersRightHandSide, ksp->vec_rhs));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode forgetSolve(PC pc) {
  Solve* solve = &((Plugin*)pc->data)->solve;
  PetscFunctionBegin;
  PetscCall(VecDestroy(&solve->usersRightHandSide));
  PetscCall(VecDestroy(&solve->shift));
  *solve = (Solve){NULL, NULL, NULL, PETSC_FALSE, PETSC_FALSE};
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode beforeSolve(PC pc, KSP ksp, PETSC_UNUSED Vec b, Vec x) {
  Plugin* plugin = pc->data;
  Solve* solve = &plugin->solve;
  PetscBool isSingular = PETSC_FALSE;
  PetscBool isSymmetric = PETSC_FALSE;
  PetscBool hasLifted = PETSC_FALSE;
  PetscFunctionBegin;
  if (pc->presolvedone > 1 && solve->ksp != NULL && solve->ksp != ksp) {
    PetscFunctionReturn(PETSC_SUCCESS);  // a method inside another has its system from that one
  }
  PetscCall(forgetSolve(pc));
  if (plugin->hasFailed || ksp->normtype == KSP_NORM_NONE) {
    PetscFunctionReturn(PETSC_SUCCESS);  // a method that tests no norm must stay linear
  }
  solve->ksp = ksp;
  // CG's residual may rise by the root of the condition number on its way down.
  solve->hasRaisedDivergenceTolerance = ksp->divtol == divergenceToleranceOfPetsc ? PETSC_TRUE : PETSC_FALSE;
  ksp->divtol = solve->hasRaisedDivergenceTolerance ? 1 / PETSC_SQRT_MACHINE_EPSILON : ksp->divtol;
  PetscCall(knowsNullVectorsOf(pc, pc->mat, &isSingular, &isSymmetric));
  isSingular = isSingular && (isSymmetric || !ksp->transpose_solve) ? PETSC_TRUE : PETSC_FALSE;
  if (!isSingular && plugin->diagonal == NULL) {
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  PetscCall(replaceRightHandSide(solve, ksp, x));
  if (plugin->diagonal != NULL) {
    PetscCall(lift(ksp, pc->mat, plugin->diagonal, ksp->vec_rhs, solve->shift, &hasLifted));
  }
  if (plugin->diagonal != NULL && !ksp->guess_zero) {
    PetscCall(VecAXPY(x, -1, solve->shift));
    PetscCall(mendGuess(ksp, pc->mat, plugin->diagonal, ksp->vec_rhs, x));
  }
  if (isSingular) {
    PetscCall(removeSlightInconsistency(pc, ksp->vec_rhs));
  }
  solve->dropsNullPart = isSingular && isSymmetric ? PETSC_TRUE : PETSC_FALSE;
  if (solve->dropsNullPart && !ksp->guess_zero) {
    PetscCall(setNullPartAside(pc, x, solve->shift));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode afterSolve(PC pc, KSP ksp, Vec b, Vec x) {
  Solve* solve = &((Plugin*)pc->data)->solve;
  PetscFunctionBegin;
  if (solve->ksp != ksp) {
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  ksp->divtol = solve->hasRaisedDivergenceTolerance ? divergenceToleranceOfPetsc : ksp->divtol;
  if (solve->dropsNullPart) {
    PetscCall(projectOntoRange(pc, x));
  }
  if (solve->shift != NULL) {
    PetscCall(VecAXPY(x, 1, solve->shift));
    ksp->vec_rhs = solve->usersRightHandSide;
    solve->usersRightHandSide = b;  // the copy, which is freed next
  }
  PetscCall(forgetSolve(pc));
  PetscFunctionReturn(PETSC_SUCCESS);
}
