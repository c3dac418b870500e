# Finds what the Python package needs, and names all that is missing in one message.

find_package(Python 3.10 QUIET COMPONENTS Interpreter Development.Module)
set(loxos_missing "")
if(NOT Python_Development.Module_FOUND)
  string(APPEND loxos_missing "\n  Python's headers (python3-dev)")
endif()
if(NOT TARGET Loxos::Kokkos)
  string(APPEND loxos_missing "\n  Kokkos 3.4 or later (libtrilinos-kokkos-dev or libkokkos-dev)")
endif()
if(NOT TARGET Loxos::LAPACK)
  string(APPEND loxos_missing "\n  LAPACK (liblapack-dev and libopenblas0-serial)")
endif()
if(LOXOS_MUMPS AND NOT TARGET Loxos::MUMPS)
  string(APPEND loxos_missing "\n  the static libraries of the sequential MUMPS (libmumps-seq-dev, libscotch-dev and gfortran),"
                              "\n    unless you pass --config-settings=cmake.define.LOXOS_MUMPS=OFF to pip")
endif()
if(loxos_missing)
  message(FATAL_ERROR "Loxos needs these, with Debian's packages in brackets:${loxos_missing}\n"
                      "On Debian, example/quickstart.sh installs them. Elsewhere, set CMAKE_PREFIX_PATH to their prefixes.")
endif()
find_package(nanobind CONFIG REQUIRED)
