find_package(CLI11 CONFIG REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)

file(READ paper/two-grid.csv published_two_grid)
file(READ paper/multilevel.csv published_multilevel)
configure_file(PublishedTables.hpp.in PublishedTables.hpp @ONLY)

add_library(loxos_driver STATIC
  BelosRun.cpp
  CommandLine.cpp
  Commands.cpp
  FileClashes.cpp
  GraphPartition.cpp
  Inputs.cpp
  Krylov.cpp
  PaperExperiments.cpp
  Pictures.cpp
  PlotCommand.cpp
  Progress.cpp
  Report.cpp
  ReproduceCommand.cpp
  SolveCommand.cpp)
target_include_directories(loxos_driver PRIVATE ${PROJECT_BINARY_DIR}/packages)
target_link_libraries(loxos_driver PUBLIC loxos_gallery CLI11::CLI11 nlohmann_json::nlohmann_json)
loxos_target_options(loxos_driver)
loxos_compile_quickly(loxos_driver)
set_source_files_properties(CommandLine.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Belos's vector operations are compiled here, and are a good part of a solve.
set_source_files_properties(BelosRun.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)

# Scotch is optional. It has had contexts since version 7.
find_path(SCOTCH_INCLUDE_DIR scotch.h PATH_SUFFIXES scotch)
find_library(SCOTCH_LIBRARY scotch)
find_library(SCOTCH_ERROR_LIBRARY scotcherr)
if(SCOTCH_INCLUDE_DIR AND SCOTCH_LIBRARY AND SCOTCH_ERROR_LIBRARY)
  file(STRINGS ${SCOTCH_INCLUDE_DIR}/scotch.h loxos_scotch_contexts REGEX SCOTCH_contextBindGraph)
endif()
if(loxos_scotch_contexts AND NOT SCOTCH_LIBRARY MATCHES "\\.a$")
  target_sources(loxos_driver PRIVATE Scotch.cpp)
  target_include_directories(loxos_driver SYSTEM PRIVATE ${SCOTCH_INCLUDE_DIR})
  target_link_libraries(loxos_driver PRIVATE ${SCOTCH_LIBRARY} ${SCOTCH_ERROR_LIBRARY})
  target_compile_definitions(loxos_driver INTERFACE LOXOS_COMMAND_HAS_SCOTCH)
else()
  message(NOTICE "Scotch 7 was not found, so the command keeps the rows of a file in order.")
  target_sources(loxos_driver PRIVATE NoScotch.cpp)
endif()

add_executable(loxos_command main.cpp)
target_link_libraries(loxos_command PRIVATE loxos_driver)
loxos_target_options(loxos_command)
loxos_compile_quickly(loxos_command)
set_target_properties(loxos_command PROPERTIES OUTPUT_NAME loxos INSTALL_RPATH "$ORIGIN/../${CMAKE_INSTALL_LIBDIR}"
                      INSTALL_RPATH_USE_LINK_PATH ON)
