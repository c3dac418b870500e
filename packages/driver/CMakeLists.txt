find_package(CLI11 CONFIG REQUIRED)
find_package(nlohmann_json CONFIG REQUIRED)

file(READ paper/two-grid.csv published_two_grid)
file(READ paper/multilevel.csv published_multilevel)
configure_file(PublishedTables.hpp.in PublishedTables.hpp @ONLY)

add_library(loxos_driver STATIC
  BelosRun.cpp
  CommandLine.cpp
  Commands.cpp
  Diagnosis.cpp
  Inputs.cpp
  Krylov.cpp
  PaperExperiments.cpp
  Pictures.cpp
  PlotCommand.cpp
  Progress.cpp
  Report.cpp
  ReproduceCommand.cpp
  SolveCommand.cpp
  WeightedSystem.cpp)
target_include_directories(loxos_driver PRIVATE ${PROJECT_BINARY_DIR}/packages)
target_link_libraries(loxos_driver PUBLIC loxos_gallery CLI11::CLI11 nlohmann_json::nlohmann_json)
loxos_target_options(loxos_driver)
loxos_compile_quickly(loxos_driver)
set_source_files_properties(CommandLine.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
# Belos's vector operations are compiled here, and are a good part of a solve.
set_source_files_properties(BelosRun.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS $<$<CONFIG:Release>:-O2>)

add_executable(loxos_command main.cpp)
target_link_libraries(loxos_command PRIVATE loxos_driver)
loxos_target_options(loxos_command)
loxos_compile_quickly(loxos_command)
set_target_properties(loxos_command PROPERTIES OUTPUT_NAME loxos INSTALL_RPATH "$ORIGIN/../${CMAKE_INSTALL_LIBDIR}"
                      INSTALL_RPATH_USE_LINK_PATH ON)
