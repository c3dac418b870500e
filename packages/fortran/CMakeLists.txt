get_target_property(core_type loxos_core TYPE)
string(REPLACE _LIBRARY "" core_type ${core_type})
add_library(loxos_fortran ${core_type} Communicator.c loxos_arrays.f90 loxos_c.f90 loxos.f90)
add_library(Loxos::fortran ALIAS loxos_fortran)
set(modules ${CMAKE_CURRENT_BINARY_DIR}/modules)
target_include_directories(loxos_fortran PUBLIC $<BUILD_INTERFACE:${modules}>
                                                $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/loxos>)
target_link_libraries(loxos_fortran PUBLIC MPI::MPI_Fortran PRIVATE Loxos::core)
loxos_fortran_options(loxos_fortran)
set_target_properties(loxos_fortran PROPERTIES EXPORT_NAME fortran Fortran_MODULE_DIRECTORY ${modules}
                      INSTALL_RPATH "$ORIGIN" INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS loxos_fortran EXPORT LoxosTargets)
install(DIRECTORY ${modules}/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/loxos)
