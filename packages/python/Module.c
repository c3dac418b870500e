#include <Python.h>

PyObject* PyInit_loxos_bindings(void);

PyMODINIT_FUNC PyInit__native(void) {  // NOLINT(bugprone-reserved-identifier): Python asks for this name
  return PyInit_loxos_bindings();
}
