# Finds Trilinos and MPI and defines Loxos::Trilinos, the same for 13 and later versions.
# It is installed, so that users of Loxos find them in the same way.

find_package(MPI REQUIRED COMPONENTS CXX)
find_package(Trilinos 13.2 CONFIG QUIET COMPONENTS Tpetra Belos Ifpack2 OPTIONAL_COMPONENTS Stratimikos)

# Defines `target` for the given Trilinos packages.
function(loxos_import_trilinos target)
  add_library(${target} INTERFACE IMPORTED GLOBAL)
  foreach(package IN LISTS ARGN)
    if(TARGET ${package}::all_libs)
      target_link_libraries(${target} INTERFACE ${package}::all_libs)
    else()
      target_include_directories(${target} SYSTEM INTERFACE ${${package}_INCLUDE_DIRS})
      target_link_libraries(${target} INTERFACE ${${package}_LIBRARIES} ${${package}_TPL_LIBRARIES})
    endif()
  endforeach()
  target_link_libraries(${target} INTERFACE MPI::MPI_CXX)
  if("OPENMP" IN_LIST Kokkos_DEVICES OR Trilinos_CXX_COMPILER_FLAGS MATCHES "openmp")
    find_package(OpenMP REQUIRED COMPONENTS CXX)
    target_compile_options(${target} INTERFACE ${OpenMP_CXX_FLAGS})
    target_link_libraries(${target} INTERFACE ${OpenMP_CXX_LIBRARIES})
  endif()
endfunction()

if(Trilinos_FOUND AND NOT TARGET Loxos::Trilinos)
  loxos_import_trilinos(Loxos::Trilinos Ifpack2 Belos Tpetra)
  if(Trilinos_Stratimikos_FOUND)
    loxos_import_trilinos(Loxos::TrilinosStratimikos Stratimikos)
  endif()
endif()
