#include "Plugin.h"

#include <loxos_petsc.h>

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
  LoxosCall(pc, status);
  plugin->isSetUp = PETSC_TRUE;
  PetscFunctionReturn(PETSC_SUCCESS);
}

typedef int (*Application)(loxos_solver*, int, const double*, int64_t, double*, int64_t);

static PetscErrorCode applyBy(Application application, PC pc, Vec x, Vec y) {
  const Plugin* plugin = pc->data;
  const PetscScalar* from = NULL;
  PetscScalar* to = NULL;
  PetscFunctionBegin;
  PetscCall(VecGetArrayRead(x, &from));
  PetscCall(VecGetArrayWrite(y, &to));
  const int status = application(plugin->solver, 1, from, 0, to, 0);
  PetscCall(VecRestoreArrayWrite(y, &to));
  PetscCall(VecRestoreArrayRead(x, &from));
  LoxosCall(pc, status);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode applyToBlock(PC pc, Mat X, Mat Y) {
  const Plugin* plugin = pc->data;
  const PetscScalar* from = NULL;
  PetscScalar* to = NULL;
  PetscInt count = 0;
  PetscInt fromStride = 0;
  PetscInt toStride = 0;
  PetscFunctionBegin;
  PetscCall(MatGetSize(X, NULL, &count));
  PetscCall(MatDenseGetLDA(X, &fromStride));
  PetscCall(MatDenseGetLDA(Y, &toStride));
  PetscCall(MatDenseGetArrayRead(X, &from));
  PetscCall(MatDenseGetArrayWrite(Y, &to));
  const int status = loxos_apply(plugin->solver, (int)count, from, fromStride, to, toStride);
  PetscCall(MatDenseRestoreArrayWrite(Y, &to));
  PetscCall(MatDenseRestoreArrayRead(X, &from));
  LoxosCall(pc, status);
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode apply(PC pc, Vec x, Vec y) {
  return applyBy(loxos_apply, pc, x, y);
}

static PetscErrorCode applyTransposed(PC pc, Vec x, Vec y) {
  return applyBy(loxos_apply_transposed, pc, x, y);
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
  pc->ops->matapply = applyToBlock;
  pc->ops->applytranspose = applyTransposed;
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
