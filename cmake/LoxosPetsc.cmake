# Defines PkgConfig::LOXOS_PETSC_LIBRARY if there is a PETSc that the plug-in can serve, and otherwise says why not.
# It looks in PETSC_DIR and PETSC_ARCH first, as PETSc's own programs do.

set(LOXOS_PETSC_MODULE PETSc CACHE STRING "PETSc's name for pkg-config; Debian's with 64-bit indices is PETSc64")

function(loxos_find_petsc fault)
  find_package(PkgConfig QUIET)
  if(NOT PKG_CONFIG_FOUND)
    set(${fault} "it needs pkg-config to find PETSc" PARENT_SCOPE)
    return()
  endif()
  if(DEFINED ENV{PETSC_DIR})
    list(PREPEND CMAKE_PREFIX_PATH "$ENV{PETSC_DIR}/$ENV{PETSC_ARCH}")
  endif()
  pkg_check_modules(LOXOS_PETSC_LIBRARY QUIET ${LOXOS_PETSC_MODULE}>=3.18)
  if(NOT LOXOS_PETSC_LIBRARY_FOUND)
    set(${fault} "pkg-config knows no ${LOXOS_PETSC_MODULE} of version 3.18 or later. Set PETSC_DIR and PETSC_ARCH" PARENT_SCOPE)
    return()
  endif()
  # pkg-config leaves out the folders that the compiler searches anyway, as it does those that modules put into CPATH.
  find_file(LOXOS_PETSC_CONFIGURATION petscconf.h NO_DEFAULT_PATH
            PATHS ${LOXOS_PETSC_LIBRARY_INCLUDE_DIRS} ${LOXOS_PETSC_LIBRARY_INCLUDEDIR}
                  ENV CPATH ENV C_INCLUDE_PATH ENV CPLUS_INCLUDE_PATH)
  if(NOT LOXOS_PETSC_CONFIGURATION)
    set(${fault} "it found PETSc, but not its petscconf.h" PARENT_SCOPE)
    return()
  endif()
  file(STRINGS ${LOXOS_PETSC_CONFIGURATION} scalars REGEX "define PETSC_(USE_(COMPLEX|REAL_DOUBLE)|HAVE_MPIUNI) ")
  if(scalars MATCHES "COMPLEX|MPIUNI" OR NOT scalars MATCHES REAL_DOUBLE)
    set(${fault} "it needs a PETSc with MPI, and with real scalars in double precision" PARENT_SCOPE)
    return()
  endif()
  pkg_check_modules(LOXOS_PETSC_LIBRARY QUIET IMPORTED_TARGET GLOBAL ${LOXOS_PETSC_MODULE})
endfunction()

loxos_find_petsc(loxos_petsc_fault)
if(loxos_petsc_fault)
  message(NOTICE "Loxos builds no PETSc plug-in: ${loxos_petsc_fault}.")
endif()
