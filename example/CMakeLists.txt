# Part of Loxos's build, and also a project of its own that uses an installed Loxos.
cmake_minimum_required(VERSION 3.20)
if(NOT TARGET Loxos::core)
  project(LoxosExamples LANGUAGES C CXX)
  include(CheckLanguage)
  check_language(Fortran)
  if(CMAKE_Fortran_COMPILER)
    enable_language(Fortran)
  endif()
  find_package(Loxos REQUIRED)
  enable_testing()
endif()

function(add_example source library)
  cmake_path(GET source STEM name)
  add_executable(example_${name} ${source})
  target_link_libraries(example_${name} PRIVATE ${library})
  if(COMMAND loxos_target_options)
    loxos_target_options(example_${name})
    loxos_compile_quickly(example_${name})
  endif()
  add_test(NAME example.${name}
           COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2 $<TARGET_FILE:example_${name}> ${ARGN})
  set_tests_properties(example.${name} PROPERTIES PROCESSORS 2 ENVIRONMENT "${LOXOS_TEST_ENVIRONMENT}")
endfunction()

add_example(c_interface.c "Loxos::core;m")
if(TARGET Loxos::loxos)
  add_example(belos.cpp Loxos::loxos ${CMAKE_CURRENT_SOURCE_DIR}/belos.xml)
  add_example(time_stepping.cpp Loxos::loxos)
  add_example(magnetic_field.cpp Loxos::loxos temperature.svg)
endif()
if(TARGET Loxos::stratimikos)
  add_example(stratimikos.cpp Loxos::stratimikos ${CMAKE_CURRENT_SOURCE_DIR}/stratimikos.xml)
  loxos_import_trilinos(Loxos::TrilinosTeko Teko)
endif()
if(TARGET Loxos::TrilinosTeko)
  add_example(two_temperatures.cpp "Loxos::stratimikos;Loxos::TrilinosTeko" ${CMAKE_CURRENT_SOURCE_DIR}/two_temperatures.xml)
endif()

if(TARGET Loxos::fortran AND CMAKE_Fortran_COMPILER_LOADED)
  add_executable(example_fortran_interface fortran_interface.f90)
  target_link_libraries(example_fortran_interface PRIVATE Loxos::fortran)
  if(COMMAND loxos_fortran_options)
    loxos_fortran_options(example_fortran_interface)
  endif()
  foreach(ranks 1 3)
    add_test(NAME example.fortran_interface.${ranks}
             COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} $<TARGET_FILE:example_fortran_interface>)
    set_tests_properties(example.fortran_interface.${ranks} PROPERTIES PROCESSORS ${ranks}
                         ENVIRONMENT "${LOXOS_TEST_ENVIRONMENT}")
  endforeach()
endif()

if(TARGET Loxos::petsc)
  # A virtual environment may come first on the path, and not see the system's FEniCSx.
  find_program(LOXOS_PYTHON python3 HINTS /usr/bin)
  execute_process(COMMAND ${LOXOS_PYTHON} -c "import importlib.util as u, petsc4py; assert u.find_spec('dolfinx'); print(petsc4py.__version__)"
                  OUTPUT_VARIABLE fenicsx_petsc RESULT_VARIABLE lacks_fenicsx ERROR_QUIET)
  # The plug-in loads only into the PETSc that it was built for.
  string(REGEX MATCH "^[0-9]+\\.[0-9]+" fenicsx_petsc "${fenicsx_petsc}")
  if(LOXOS_PETSC_LIBRARY_VERSION AND NOT LOXOS_PETSC_LIBRARY_VERSION MATCHES "^${fenicsx_petsc}")
    set(lacks_fenicsx ON)
  endif()
  if(NOT lacks_fenicsx AND NOT LOXOS_SANITIZE AND NOT LOXOS_PETSC_MODULE MATCHES 64)
    add_test(NAME example.fenicsx_heat COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} 2 ${LOXOS_PYTHON}
                                               ${CMAKE_CURRENT_SOURCE_DIR}/fenicsx_heat.py --cells 20)
    set_tests_properties(example.fenicsx_heat PROPERTIES PROCESSORS 2
      ENVIRONMENT "PETSC_OPTIONS=-dll_append $<TARGET_FILE:Loxos::petsc>"
      PASS_REGULAR_EXPRESSION "agrees with LU")
  endif()
endif()
