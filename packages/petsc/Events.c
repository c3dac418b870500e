#include <ctype.h>

#include "Plugin.h"

enum { mostEvents = 64 };

static const char* stageNames[mostEvents];
static PetscLogEvent events[mostEvents];
static int numEvents = 0;

/// "test vectors" becomes LoxosTestVectors.
static PetscErrorCode registerEvent(const char* stage) {
  char name[longestText] = "Loxos";
  size_t size = strlen(name);
  PetscFunctionBegin;
  for (const char* c = stage; *c != '\0' && size + 1 < sizeof(name); ++c) {
    if (*c != ' ') {
      name[size++] = (char)(c == stage || c[-1] == ' ' ? toupper(*c) : *c);
    }
  }
  PetscCall(PetscLogEventRegister(name, PC_CLASSID, &events[numEvents]));
  stageNames[numEvents++] = stage;
  PetscFunctionReturn(PETSC_SUCCESS);
}

/// -log_view needs the same events in the same order on all ranks, and the ranks of a block preconditioner
/// may meet different stages. So the list is fixed, and a stage that it lacks counts towards the one around
/// it.
PetscErrorCode registerEvents(void) {
  static const char* const stages[] = {"algebraic distance",
                                       "analysis",
                                       "checks",
                                       "coarsening by misfit",
                                       "compatible relaxation",
                                       "eigensolver",
                                       "factorisation",
                                       "Galerkin product",
                                       "import",
                                       "independent set",
                                       "injection",
                                       "interpolation",
                                       "inverse iteration",
                                       "null space",
                                       "ordering",
                                       "panels",
                                       "patch",
                                       "rate test",
                                       "Ritz vectors",
                                       "search graph",
                                       "smoothed noise",
                                       "smoothers and transfers",
                                       "starting vectors",
                                       "test vectors",
                                       "weights"};
  PetscFunctionBegin;
  numEvents = 0;
  for (size_t k = 0; k < sizeof(stages) / sizeof(stages[0]); ++k) {
    PetscCall(registerEvent(stages[k]));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

static PetscErrorCode logEvent(PetscLogEvent event, int isBeginning) {
  PetscFunctionBegin;
  if (isBeginning) {
    PetscCall(PetscLogEventBegin(event, 0, 0, 0, 0));
  } else {
    PetscCall(PetscLogEventEnd(event, 0, 0, 0, 0));
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

void logStage(const char* stage, int isBeginning) {
  for (int k = 0; k < numEvents; ++k) {
    if (strcmp(stage, stageNames[k]) == 0) {
      PetscCallVoid(logEvent(events[k], isBeginning));
    }
  }
}
