#include "Plugin.h"

#include <loxos_petsc.h>
#include <math.h>

/// Once in each process, since block Jacobi may make thousands of these preconditioners.
static PetscErrorCode warnIfNonlinear(PC pc) {
  static PetscBool hasWarned = PETSC_FALSE;
  const Plugin* plugin = pc->data;
  double isLinear = 1;
  PetscFunctionBegin;
  LoxosCall(pc, loxos_get_summary_value(plugin->solver, "is_linear", &isLinear));
  if (isLinear == 0 && !hasWarned) {
    hasWarned = PETSC_TRUE;
    PetscCall(
        PetscFPrintf(PetscObjectComm((PetscObject)pc), PETSC_STDERR,
                     "Loxos: warning, given only once. The cycle is nonlinear, so the Krylov method must be "
                     "flexible, as fgmres and fcg are. Others may report convergence that is not there.\n"));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

/// As PETSc's factorisations do, so that SNES and TS can cut the step. Inside block Jacobi the other ranks
/// learn of it from the infinite result of the next apply.
static PetscErrorCode fail(PC pc, int status) {
  PetscFunctionBegin;
  if (pc->erroriffailure) {
    LoxosCall(pc, status);
  }
  pc->failedreason = status == LOXOS_OUT_OF_MEMORY ? PC_FACTOR_OUTMEMORY : PC_FACTOR_OTHER;
  PetscCall(PetscFPrintf(PetscObjectComm((PetscObject)pc), PETSC_STDERR, "%s\n", loxos_error_message()));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static void fillWithInfinity(PetscScalar* values, PetscInt count) {
  for (PetscInt i = 0; i < count; ++i) {
    values[i] = INFINITY;
  }
}

static PetscErrorCode setUp(PC pc) {
  Plugin* plugin = pc->data;
  PetscFunctionBegin;
  // What "reuse: type" names is kept only while the pattern is.
  if (plugin->isSetUp && pc->flag != SAME_NONZERO_PATTERN) {
    PetscCall(startAfresh(pc));
  }
  PetscCall(passBlockSize(pc));
  PetscCall(passMatrix(pc));
  PetscCall(passNearNullVectors(pc));
  loxos_watch_stages(logStage);
  const int status = loxos_setup(plugin->solver);
  loxos_watch_stages(NULL);
  plugin->isSetUp = PETSC_TRUE;
  plugin->hasFailed = status != LOXOS_SUCCESS ? PETSC_TRUE : PETSC_FALSE;
  pc->failedreason = PC_NOERROR;
  PetscCall(plugin->hasFailed ? fail(pc, status) : warnIfNonlinear(pc));
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef int (*Application)(loxos_solver*, int, const double*, int64_t, double*, int64_t);

static PetscErrorCode applyOnHostBy(Application application, PC pc, Vec x, Vec y) {
  const Plugin* plugin = pc->data;
  const PetscScalar* from = NULL;
  PetscScalar* to = NULL;
  PetscInt rows = 0;
  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(x, &from));
  PetscCall(VecGetArrayWrite(y, &to));
  PetscCall(VecGetLocalSize(y, &rows));
  fillWithInfinity(to, plugin->hasFailed ? rows : 0);
  const int status = plugin->hasFailed ? LOXOS_SUCCESS : application(plugin->solver, 1, from, 0, to, 0);
  PetscCall(VecRestoreArrayWrite(y, &to));
  PetscCall(VecRestoreArrayRead(x, &from));
  LoxosCall(pc, status);
  PetscFunctionReturn(PETSC_SUCCESS);
}

/// Passes the vectors as they are if both lie on the GPU, and otherwise does nothing.
static PetscErrorCode applyOnDeviceBy(Application application, PC pc, Vec x, Vec y, PetscBool* isDone) {
  const Plugin* plugin = pc->data;
  const PetscScalar* from = NULL;
  PetscScalar* to = NULL;
  PetscMemType ofX = PETSC_MEMTYPE_HOST;
  PetscMemType ofY = PETSC_MEMTYPE_HOST;
  PetscFunctionBegin;
  *isDone = PETSC_FALSE;
  if (plugin->hasFailed || !loxos_has_gpu()) {
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  PetscCall(VecGetArrayReadAndMemType(x, &from, &ofX));
  PetscCall(VecGetArrayWriteAndMemType(y, &to, &ofY));
  *isDone = PetscMemTypeDevice(ofX) && PetscMemTypeDevice(ofY) ? PETSC_TRUE : PETSC_FALSE;
  const int status = *isDone ? application(plugin->solver, 1, from, 0, to, 0) : LOXOS_SUCCESS;
  PetscCall(VecRestoreArrayWriteAndMemType(y, &to));
  PetscCall(VecRestoreArrayReadAndMemType(x, &from));
  LoxosCall(pc, status);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode applyWhereTheyLie(Application onDevice, Application onHost, PC pc, Vec x, Vec y) {
  PetscBool isDone = PETSC_FALSE;
  PetscFunctionBegin;
  PetscCall(applyOnDeviceBy(onDevice, pc, x, y, &isDone));
  if (!isDone) {
    PetscCall(applyOnHostBy(onHost, pc, x, y));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode applyToBlock(PC pc, Mat X, Mat Y) {
  const Plugin* plugin = pc->data;
  const PetscScalar* from = NULL;
  PetscScalar* to = NULL;
  PetscInt rows = 0;
  PetscInt count = 0;
  PetscInt fromStride = 0;
  PetscInt toStride = 0;
  PetscFunctionBegin;
  PetscCall(MatGetSize(X, NULL, &count));
  PetscCall(MatDenseGetLDA(X, &fromStride));
  PetscCall(MatDenseGetLDA(Y, &toStride));
  PetscCall(MatDenseGetArrayRead(X, &from));
  PetscCall(MatDenseGetArrayWrite(Y, &to));
  PetscCall(MatGetLocalSize(Y, &rows, NULL));
  for (PetscInt c = 0; plugin->hasFailed && c < count; ++c) {
    fillWithInfinity(to + (size_t)c * (size_t)toStride, rows);
  }
  const int status = plugin->hasFailed
                         ? LOXOS_SUCCESS
                         : loxos_apply(plugin->solver, (int)count, from, fromStride, to, toStride);
  PetscCall(MatDenseRestoreArrayWrite(Y, &to));
  PetscCall(MatDenseRestoreArrayRead(X, &from));
  LoxosCall(pc, status);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode apply(PC pc, Vec x, Vec y) {
  return applyWhereTheyLie(loxos_apply_on_device, loxos_apply, pc, x, y);
}

static PetscErrorCode applyTransposed(PC pc, Vec x, Vec y) {
  return applyWhereTheyLie(loxos_apply_transposed_on_device, loxos_apply_transposed, pc, x, y);
}

static PetscErrorCode view(PC pc, PetscViewer viewer) {
  const Plugin* plugin = pc->data;
  PetscBool isText = PETSC_FALSE;
  const char* table = "";
  PetscFunctionBegin;
  PetscCall(PetscObjectTypeCompare((PetscObject)viewer, PETSCVIEWERASCII, &isText));
  if (!isText) {
    PetscFunctionReturn(PETSC_SUCCESS);
  }
  PetscCall(viewOptions(pc, viewer));
  if (loxos_get_summary_text(plugin->solver, &table) != LOXOS_SUCCESS) {
    table = "no levels have been built yet\n";
  }
  // Line by line, so that the viewer indents each.
  for (const char* end = strchr(table, '\n'); end != NULL; table = end + 1, end = strchr(table, '\n')) {
    PetscCall(PetscViewerASCIIPrintf(viewer, "  %.*s\n", (int)(end - table), table));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode destroy(PC pc) {
  Plugin* plugin = pc->data;
  PetscFunctionBegin;
  LoxosCall(pc, loxos_destroy(plugin->solver));
  PetscCall(VecDestroy(&plugin->diagonal));
  PetscCall(forgetSolve(pc));
  for (int k = 0; k < mostParameters; ++k) {
    PetscCall(PetscFree(plugin->chosen[k]));
  }
  PetscCall(PetscFree(pc->data));
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode create(PC pc) {
  Plugin* plugin = NULL;
  PetscFunctionBegin;
  PetscCall(PetscNew(&plugin));
  pc->data = plugin;
  pc->ops->setup = setUp;
  pc->ops->apply = apply;
  // PETSc 3.18 cannot hand over a dense matrix on any kind of GPU in one way. With no matapply, it applies
  // the preconditioner to each column as a vector, which stays on the GPU.
  pc->ops->matapply = loxos_has_gpu() ? NULL : applyToBlock;
  pc->ops->applytranspose = applyTransposed;
  pc->ops->presolve = beforeSolve;
  pc->ops->postsolve = afterSolve;
  pc->ops->setfromoptions = readOptions;
  pc->ops->view = view;
  pc->ops->reset = startAfresh;
  pc->ops->destroy = destroy;
  PetscCall(startAfresh(pc));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode loxos_petsc_register(void) {
  PetscFunctionBegin;
  PetscCall(PCRegister(PCLOXOS, create));
  PetscCall(registerEvents());
  PetscFunctionReturn(PETSC_SUCCESS);
}

/// What -dll_append calls. PETSc derives the name from that of the file.
PETSC_EXTERN PetscErrorCode PetscDLLibraryRegister_loxos_petsc(void) {
  return loxos_petsc_register();
}
