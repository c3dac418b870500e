include(CMakePackageConfigHelpers)

set(loxos_config_dir ${CMAKE_INSTALL_LIBDIR}/cmake/Loxos)
install(TARGETS loxos EXPORT LoxosTargets)
install(DIRECTORY src/ DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/loxos FILES_MATCHING PATTERN "Loxos*.hpp"
        REGEX "src/(compat|kernels|parallel|parameters|setup|support|tpetra)$" EXCLUDE)
install(FILES ${PROJECT_BINARY_DIR}/src/Loxos_Version.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/loxos)
install(EXPORT LoxosTargets NAMESPACE Loxos:: DESTINATION ${loxos_config_dir})
configure_package_config_file(cmake/LoxosConfig.cmake.in LoxosConfig.cmake INSTALL_DESTINATION ${loxos_config_dir})
write_basic_package_version_file(LoxosConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/LoxosConfig.cmake ${PROJECT_BINARY_DIR}/LoxosConfigVersion.cmake
              cmake/LoxosTrilinos.cmake
        DESTINATION ${loxos_config_dir})

if(TARGET loxos_command)
  install(TARGETS loxos_command)
endif()

if(loxos_top_level)
  install(FILES README.md TYPE DOC)
  install(DIRECTORY docs TYPE DOC)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME loxos)
  set(CPACK_PACKAGE_CONTACT "The Loxos maintainers")
  set(CPACK_PACKAGE_DIRECTORY "${PROJECT_BINARY_DIR}")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "trilinos-all-dev, libptscotch-dev, libmumps-dev, libhdf5-openmpi-dev")
  include(CPack)
endif()
