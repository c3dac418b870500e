#include <ctype.h>

#include "Plugin.h"

/// "coarse: max size" becomes -pc_loxos_coarse_max_size.
static PetscErrorCode optionFor(const char* name, char* option) {
  PetscFunctionBegin;
  PetscCall(PetscStrncpy(option, "-pc_loxos_", longestText));
  size_t size = strlen(option);
  for (; *name != '\0' && size + 1 < longestText; ++name) {
    if (*name != ':') {
      option[size++] = *name == ' ' ? '_' : (char)tolower(*name);
    }
  }
  option[size] = '\0';
  PetscFunctionReturn(PETSC_SUCCESS);
}

/// An option's value cannot easily hold a space, so an underscore stands for one. A flag alone means true.
static PetscErrorCode toLoxosValue(char* value, const char* present) {
  PetscFunctionBegin;
  if (strcmp(present, "true") == 0 || strcmp(present, "false") == 0) {
    PetscBool isOn = PETSC_TRUE;
    PetscCall(PetscOptionsStringToBool(value[0] == '\0' ? "true" : value, &isOn));
    PetscCall(PetscStrncpy(value, isOn ? "true" : "false", longestText));
  }
  for (char* underscore = strchr(value, '_'); underscore != NULL; underscore = strchr(value, '_')) {
    *underscore = ' ';
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode readOptions(PC pc, OptionItems PetscOptionsObject) {
  Plugin* plugin = pc->data;
  PetscFunctionBegin;
  PetscOptionsHeadBegin(PetscOptionsObject, "Loxos options");
  for (int k = 0; k < mostParameters; ++k) {
    const char* name = NULL;
    const char* present = NULL;
    const char* meaning = NULL;
    LoxosCall(pc, loxos_get_parameter(plugin->solver, k, &name, &present, &meaning));
    if (name == NULL) {
      break;
    }
    char option[longestText];
    char value[longestText] = "";
    PetscBool isGiven = PETSC_FALSE;
    PetscCall(optionFor(name, option));
    PetscCall(PetscOptionsString(option, meaning, "PCLOXOS", present, value, sizeof(value), &isGiven));
    if (isGiven) {
      PetscCall(toLoxosValue(value, present));
      LoxosCall(pc, loxos_set_parameter(plugin->solver, name, value));
      PetscCall(PetscFree(plugin->chosen[k]));
      PetscCall(PetscStrallocpy(value, &plugin->chosen[k]));
    }
  }
  PetscOptionsHeadEnd();
  PetscFunctionReturn(PETSC_SUCCESS);
}

/// Null past the last.
static const char* parameterName(const Plugin* plugin, int k) {
  const char* name = NULL;
  const char* unused = NULL;
  return loxos_get_parameter(plugin->solver, k, &name, &unused, &unused) == LOXOS_SUCCESS ? name : NULL;
}

PetscErrorCode startAfresh(PC pc) {
  Plugin* plugin = pc->data;
  PetscFunctionBegin;
  plugin->isSetUp = PETSC_FALSE;
  LoxosCall(pc, loxos_destroy(plugin->solver));
  LoxosCall(pc, loxos_create(PetscObjectComm((PetscObject)pc), &plugin->solver));
  for (int k = 0; k < mostParameters; ++k) {
    if (plugin->chosen[k] != NULL) {
      LoxosCall(pc, loxos_set_parameter(plugin->solver, parameterName(plugin, k), plugin->chosen[k]));
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode passBlockSize(PC pc) {
  const PetscInt largestNode = 64;
  const char* wanted = "number of equations";
  Plugin* plugin = pc->data;
  PetscFunctionBegin;
  for (int k = 0; k < mostParameters; ++k) {
    if (plugin->chosen[k] != NULL && strcmp(parameterName(plugin, k), wanted) == 0) {
      PetscFunctionReturn(PETSC_SUCCESS);
    }
  }
  PetscInt size = 1;
  char text[longestText];
  PetscCall(MatGetBlockSize(pc->pmat, &size));
  PetscCall(PetscSNPrintf(text, sizeof(text), "%" PetscInt_FMT, size <= largestNode ? size : 1));
  LoxosCall(pc, loxos_set_parameter(plugin->solver, wanted, text));
  PetscFunctionReturn(PETSC_SUCCESS);
}

PetscErrorCode viewOptions(PC pc, PetscViewer viewer) {
  const Plugin* plugin = pc->data;
  PetscFunctionBegin;
  for (int k = 0; k < mostParameters; ++k) {
    if (plugin->chosen[k] != NULL) {
      PetscCall(PetscViewerASCIIPrintf(viewer, "  %s = %s\n", parameterName(plugin, k), plugin->chosen[k]));
    }
  }
  PetscFunctionReturn(PETSC_SUCCESS);
}
