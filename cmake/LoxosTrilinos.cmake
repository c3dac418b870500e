# Finds Trilinos and defines Loxos::Trilinos, the same for 13 and later versions.

if(NOT Trilinos_FOUND)
  find_package(Trilinos CONFIG QUIET COMPONENTS Tpetra)  # with a version it would accept only that major one
endif()

# Defines `target` for a package of the Trilinos found above, if it has that package.
function(loxos_import_trilinos target package)
  if(TARGET ${target} OR NOT Trilinos_FOUND OR Trilinos_VERSION VERSION_LESS 13.2)
    return()
  endif()
  find_package(${package} CONFIG QUIET PATHS "${Trilinos_DIR}/../${package}" NO_DEFAULT_PATH)
  if(NOT ${package}_FOUND)
    return()
  endif()
  add_library(${target} INTERFACE IMPORTED GLOBAL)
  if(TARGET ${package}::all_libs)
    target_link_libraries(${target} INTERFACE ${package}::all_libs)
  else()
    target_include_directories(${target} SYSTEM INTERFACE ${${package}_INCLUDE_DIRS})
    target_link_libraries(${target} INTERFACE ${${package}_LIBRARIES} ${${package}_TPL_LIBRARIES})
  endif()
  target_link_libraries(${target} INTERFACE Loxos::MPI)
  if("OPENMP" IN_LIST Kokkos_DEVICES OR Trilinos_CXX_COMPILER_FLAGS MATCHES "openmp")
    find_package(OpenMP REQUIRED COMPONENTS CXX)
    target_compile_options(${target} INTERFACE ${OpenMP_CXX_FLAGS})
    target_link_libraries(${target} INTERFACE ${OpenMP_CXX_LIBRARIES})
  endif()
endfunction()

# Ifpack2 brings Tpetra and Belos with it.
loxos_import_trilinos(Loxos::Trilinos Ifpack2)
loxos_import_trilinos(Loxos::TrilinosStratimikos Stratimikos)
