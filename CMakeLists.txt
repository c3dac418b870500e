cmake_minimum_required(VERSION 3.20)
project(Loxos VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Bootstrap algebraic multigrid for anisotropic diffusion, for Trilinos")

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" loxos_top_level)

option(LOXOS_TRILINOS "Use Trilinos if it is found; without it only the core and the C interface are built" ON)
option(LOXOS_MUMPS "Use MUMPS if it is found, for matrices that are cheaper to factorise" ON)
option(LOXOS_PETSC "Build the PETSc plug-in if PETSc is found" ON)
option(LOXOS_COMMAND "Build the loxos command" ${loxos_top_level})
option(LOXOS_TESTS "Build the tests and the examples" OFF)
option(LOXOS_BENCHMARK "Build the comparison with hypre and MueLu" OFF)
option(LOXOS_NATIVE "Optimise for the processor of this machine" OFF)
option(LOXOS_DISPATCH "Unless native, also build the core for AVX2 and AVX-512, to be chosen at run time" ON)
option(LOXOS_WERROR "Treat warnings as errors" OFF)
option(LOXOS_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(LOXOS_UNITY "Compile sources in batches, which parses Trilinos's headers less often" ON)

if(loxos_top_level AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()

set(CMAKE_CXX_EXTENSIONS OFF)
include(GNUInstallDirs)
include(cmake/LoxosDependencies.cmake)
include(cmake/LoxosTargetOptions.cmake)
if(NOT TARGET Loxos::Kokkos)
  message(FATAL_ERROR "Loxos needs Trilinos 13.2 or later with Tpetra, Belos and Ifpack2, or for its C interface alone, "
                      "Kokkos. Set CMAKE_PREFIX_PATH to its prefix, or run example/quickstart.sh on Debian.")
elseif(LOXOS_TRILINOS AND NOT TARGET Loxos::Trilinos)
  message(STATUS "Loxos found no Trilinos 13.2 or later with Ifpack2, and builds only its core and C interface.")
endif()

if(LOXOS_PETSC)
  include(cmake/LoxosPetsc.cmake)
endif()

add_subdirectory(src)
add_subdirectory(packages)
if(LOXOS_TESTS)
  enable_testing()
  if(LOXOS_SANITIZE)
    # Open MPI leaks by design; a test of its own checks that Loxos does not.
    set(LOXOS_TEST_ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)
  endif()
  add_subdirectory(example)
  add_subdirectory(test)
endif()
include(cmake/LoxosInstall.cmake)
