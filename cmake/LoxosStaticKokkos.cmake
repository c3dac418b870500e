# A static Kokkos is not position-independent by default, and the linker's own message does not say what to do.

if(NOT TARGET Kokkos::kokkoscore)
  return()
endif()
get_target_property(loxos_kokkos_type Kokkos::kokkoscore TYPE)
if(loxos_kokkos_type STREQUAL STATIC_LIBRARY)
  get_target_property(loxos_kokkos_archive Kokkos::kokkoscore LOCATION)
  execute_process(COMMAND ${CMAKE_CXX_COMPILER} -shared -o ${PROJECT_BINARY_DIR}/kokkos-probe.so
                          -Wl,--whole-archive ${loxos_kokkos_archive} -Wl,--no-whole-archive
                  OUTPUT_QUIET ERROR_VARIABLE loxos_link_errors)
  file(REMOVE ${PROJECT_BINARY_DIR}/kokkos-probe.so)
  if(loxos_link_errors MATCHES "-fPIC")
    message(FATAL_ERROR "${loxos_kokkos_archive} is static and not position-independent, so it cannot go into a shared "
                        "library. Build Kokkos with -DCMAKE_POSITION_INDEPENDENT_CODE=ON, or Loxos with -DBUILD_SHARED_LIBS=OFF.")
  endif()
endif()
