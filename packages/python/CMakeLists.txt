# The extension module only names its entry point. That lies in libloxos_python, which is built for each instruction
# set, so that the dynamic loader picks the best one as it does for the core.

nanobind_build_library(nanobind-static)
get_target_property(nanobind_headers nanobind-static INTERFACE_INCLUDE_DIRECTORIES)
add_library(loxos_bindings OBJECT Bindings.cpp)
target_include_directories(loxos_bindings SYSTEM PRIVATE ${nanobind_headers})
target_compile_definitions(loxos_bindings PRIVATE NB_DOMAIN=loxos)
target_link_libraries(loxos_bindings PRIVATE nanobind-static Loxos::core)
loxos_target_options(loxos_bindings)

function(loxos_add_python_library target core folder)
  add_library(${target} SHARED $<TARGET_OBJECTS:loxos_bindings>)
  target_link_libraries(${target} PRIVATE nanobind-static ${core})
  # Nothing else is exported, so neither the core nor MUMPS can meet another copy in the same process.
  target_link_options(${target} PRIVATE LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map)
  set_target_properties(${target} PROPERTIES OUTPUT_NAME loxos_python INSTALL_RPATH_USE_LINK_PATH ON
                        LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/${folder})
  install(TARGETS ${target} LIBRARY DESTINATION loxos/${folder} COMPONENT python)
endfunction()

loxos_add_python_library(loxos_python loxos_core lib)
foreach(level IN LISTS loxos_processor_levels)
  loxos_add_python_library(loxos_python_${level} loxos_core_${level} lib/glibc-hwcaps/${level})
  add_dependencies(loxos_python loxos_python_${level})
endforeach()

Python_add_library(loxos_native MODULE WITH_SOABI Module.c)
target_link_libraries(loxos_native PRIVATE loxos_python)
loxos_target_options(loxos_native)
set_target_properties(loxos_native PROPERTIES OUTPUT_NAME _native INSTALL_RPATH "$ORIGIN/lib")
install(TARGETS loxos_native LIBRARY DESTINATION loxos COMPONENT python)
