# Defines PkgConfig::LOXOS_PETSC_LIBRARY if there is a PETSc that the plug-in can serve. It looks in PETSC_DIR and
# PETSC_ARCH first, as PETSc's own programs do.

set(LOXOS_PETSC_MODULE PETSc CACHE STRING "PETSc's name for pkg-config; Debian's with 64-bit indices is PETSc64")
find_package(PkgConfig QUIET)
if(NOT PKG_CONFIG_FOUND)
  return()
endif()

set(loxos_prefixes ${CMAKE_PREFIX_PATH})
if(DEFINED ENV{PETSC_DIR})
  list(PREPEND CMAKE_PREFIX_PATH "$ENV{PETSC_DIR}/$ENV{PETSC_ARCH}")
endif()
pkg_check_modules(LOXOS_PETSC_LIBRARY QUIET ${LOXOS_PETSC_MODULE}>=3.18)
find_file(LOXOS_PETSC_CONFIGURATION petscconf.h PATHS ${LOXOS_PETSC_LIBRARY_INCLUDE_DIRS} NO_DEFAULT_PATH)
if(LOXOS_PETSC_LIBRARY_FOUND AND LOXOS_PETSC_CONFIGURATION)
  file(STRINGS ${LOXOS_PETSC_CONFIGURATION} loxos_petsc_scalars REGEX "define PETSC_(USE_(COMPLEX|REAL_DOUBLE)|HAVE_MPIUNI) ")
  if(loxos_petsc_scalars MATCHES "COMPLEX|MPIUNI" OR NOT loxos_petsc_scalars MATCHES REAL_DOUBLE)
    message(STATUS "Loxos builds no plug-in for this PETSc: it needs MPI, and real scalars in double precision.")
  else()
    pkg_check_modules(LOXOS_PETSC_LIBRARY QUIET IMPORTED_TARGET GLOBAL ${LOXOS_PETSC_MODULE})
  endif()
endif()
set(CMAKE_PREFIX_PATH ${loxos_prefixes})
