loxos_import_trilinos(Loxos::TrilinosMueLu MueLu)
if(NOT TARGET Loxos::TrilinosMueLu OR NOT TARGET Loxos::MUMPS OR NOT MUMPS_SINGLE_LIBRARY)
  message(FATAL_ERROR "The benchmark needs MUMPS in both precisions, and a Trilinos with MueLu.")
endif()
find_path(HYPRE_INCLUDE_DIR HYPRE_parcsr_ls.h PATH_SUFFIXES hypre REQUIRED)
find_library(HYPRE_LIBRARY HYPRE REQUIRED)
find_path(CHOLMOD_INCLUDE_DIR cholmod.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(CHOLMOD_LIBRARY cholmod REQUIRED)
find_path(METIS_INCLUDE_DIR metis.h REQUIRED)
find_library(METIS_LIBRARY metis REQUIRED)

add_executable(loxos-benchmark
  Chart.cpp
  CholmodContestant.cpp
  Comparison.cpp
  HypreContestant.cpp
  Launcher.cpp
  LoxosContestant.cpp
  Measurements.cpp
  MueLuContestant.cpp
  MumpsContestant.cpp
  NestedDissection.cpp
  PeerSettings.cpp
  Studies.cpp
  Sweep.cpp
  main.cpp)
target_include_directories(loxos-benchmark SYSTEM PRIVATE ${HYPRE_INCLUDE_DIR} ${CHOLMOD_INCLUDE_DIR}
                                                          ${METIS_INCLUDE_DIR})
target_link_libraries(loxos-benchmark PRIVATE loxos_driver Loxos::TrilinosMueLu Loxos::MUMPS ${HYPRE_LIBRARY}
                                              ${CHOLMOD_LIBRARY} ${METIS_LIBRARY})
target_compile_definitions(loxos-benchmark PRIVATE LOXOS_MPIEXEC="${MPIEXEC_EXECUTABLE}")
loxos_target_options(loxos-benchmark)
loxos_compile_quickly(loxos-benchmark)
# hypre and Tpetra share an include guard.
set_source_files_properties(HypreContestant.cpp MueLuContestant.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
