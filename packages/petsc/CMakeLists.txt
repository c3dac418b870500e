add_library(loxos_petsc SHARED Events.c Matrices.c Options.c Plugin.c Solves.c)
add_library(Loxos::petsc ALIAS loxos_petsc)
target_include_directories(loxos_petsc PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
                                              $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/loxos>)
# A user's program brings its own PETSc, which must be this one.
target_link_libraries(loxos_petsc PUBLIC Loxos::core PRIVATE PkgConfig::LOXOS_PETSC_LIBRARY)
# PETSc closes its plug-ins before MPI and Kokkos end.
target_link_options(loxos_petsc PRIVATE $<$<PLATFORM_ID:Linux>:LINKER:-z,nodelete>)
loxos_target_options(loxos_petsc)
set_target_properties(loxos_petsc PROPERTIES EXPORT_NAME petsc INSTALL_RPATH "$ORIGIN" INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS loxos_petsc EXPORT LoxosTargets)
install(FILES include/loxos_petsc.h DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/loxos)
