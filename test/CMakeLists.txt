find_package(GTest REQUIRED)
find_package(Threads REQUIRED)

function(loxos_add_test_program target)
  add_executable(${target} ${ARGN} support/Checks.cpp)
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  target_link_libraries(${target} PRIVATE GTest::gtest Threads::Threads)
  loxos_target_options(${target})
  target_compile_options(${target} PRIVATE -O0)
endfunction()

# loxos_add_test(program name filter ranks...)
function(loxos_add_test program name filter)
  foreach(ranks IN LISTS ARGN)
    add_test(NAME ${name}.${ranks} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${MPIEXEC_PREFLAGS}
                                           $<TARGET_FILE:${program}> --gtest_filter=${filter})
    set_tests_properties(${name}.${ranks} PROPERTIES TIMEOUT 1200 PROCESSORS ${ranks} SKIP_RETURN_CODE 77
                         ENVIRONMENT "${LOXOS_TEST_ENVIRONMENT}")
  endforeach()
endfunction()

add_executable(loxos-measure machine/Measure.cpp)
target_link_libraries(loxos-measure PRIVATE loxos_problems Loxos::Kokkos Threads::Threads)
loxos_target_options(loxos-measure)
add_test(NAME measure COMMAND loxos-measure torus-q2 15 portable)
set_tests_properties(measure PROPERTIES ENVIRONMENT "${LOXOS_TEST_ENVIRONMENT}")

# Unlike the programs, the core's tests see its private headers. Only these need no MPI.
set(portable_tests
  cycle/GuardedTest.cpp
  cycle/PortableTest.cpp
  krylov/DeviceSolveTest.cpp
  setup/FitTest.cpp
  setup/MisfitTest.cpp
  support/CoreFixtures.cpp
  support/CoreMain.cpp
  support/DenseReference.cpp
  support/HardMatrices.cpp
  support/MemoryGuard.cpp)
set_source_files_properties(support/CoreFixtures.cpp support/RandomMedia.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS -O2)
if(NOT LOXOS_MPI)
  loxos_add_test_program(loxos_portable_tests ${portable_tests})
  target_link_libraries(loxos_portable_tests PRIVATE loxos_problems Loxos::Kokkos)
  add_test(NAME portable COMMAND loxos_portable_tests)
  return()
endif()

loxos_add_test_program(loxos_core_tests
  ${portable_tests}
  base/FreeMemoryTest.cpp
  base/HugePagesTest.cpp
  base/MemoryWatchTest.cpp
  c/InspectionTest.cpp
  c/InterfaceTest.cpp
  cycle/CycleTest.cpp
  cycle/PanelTest.cpp
  cycle/SliceTest.cpp
  distributed/CommunicationTest.cpp
  distributed/LimitsTest.cpp
  distributed/MergingTest.cpp
  distributed/RoundsTest.cpp
  gallery/PlasmaTest.cpp
  krylov/SolveTest.cpp
  setup/CaliberOneTest.cpp
  setup/RelaxationTest.cpp
  solver/AdjointTest.cpp
  solver/AssembledMatricesTest.cpp
  solver/ClassicalLevelsTest.cpp
  solver/FactorTest.cpp
  solver/GivenParametersTest.cpp
  solver/SelectionTest.cpp
  solver/NearNullVectorsTest.cpp
  solver/PredictionTest.cpp
  solver/ReuseTest.cpp
  solver/RichBootstrapTest.cpp
  solver/ShortcutsTest.cpp
  solver/SingularTest.cpp
  solver/SymmetryTest.cpp
  solver/ThreadsTest.cpp
  solver/VerdictPropertyTest.cpp
  solver/VerdictTest.cpp
  sparse/SparseTest.cpp
  support/Elasticity.cpp
  support/RandomMedia.cpp)
target_include_directories(loxos_core_tests PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(loxos_core_tests PRIVATE loxos_problems Loxos::Kokkos)
target_compile_definitions(loxos_core_tests PRIVATE $<$<TARGET_EXISTS:Loxos::MUMPS>:LOXOS_TESTS_HAVE_MUMPS>
                           $<$<TARGET_EXISTS:Loxos::METIS>:LOXOS_TESTS_HAVE_METIS>
                           $<$<BOOL:${MUMPS_SINGLE_LIBRARY}>:LOXOS_TESTS_HAVE_SINGLE_MUMPS>)
loxos_add_test(loxos_core_tests core_serial "Serial*" 1)
loxos_add_test(loxos_core_tests core "-Serial*:Abort*:Multithreaded*:Guarded*" 1 2 3)
loxos_add_test(loxos_core_tests core_guarded "Guarded*" 1 2 3)
loxos_add_test(loxos_core_tests core_multithreaded "Multithreaded*" 2)
# The first stage is the setup as a whole, and these are its steps up to the second level.
foreach(stage RANGE 2 15)
  loxos_add_test(loxos_core_tests core_abort_${stage} "Abort*" 2)
  set_property(TEST core_abort_${stage}.2 APPEND PROPERTY ENVIRONMENT LOXOS_FAILING_STAGE=${stage})
  set_tests_properties(core_abort_${stage}.2 PROPERTIES TIMEOUT 120 PASS_REGULAR_EXPRESSION "rank 1 failed while others went on")
endforeach()

add_executable(loxos_trapping_program c/TrappingProgram.c)
target_link_libraries(loxos_trapping_program PRIVATE Loxos::core m)
loxos_target_options(loxos_trapping_program)
add_test(NAME core_traps COMMAND loxos_trapping_program)
set_tests_properties(core_traps PROPERTIES ENVIRONMENT "${LOXOS_TEST_ENVIRONMENT}")

if(TARGET Loxos::petsc)
  loxos_add_test_program(loxos_petsc_tests petsc/PluginTest.cpp)
  target_link_libraries(loxos_petsc_tests PRIVATE loxos_problems Loxos::petsc PkgConfig::LOXOS_PETSC_LIBRARY)
  loxos_add_test(loxos_petsc_tests petsc_linked "-PetscHelp*" 1)
  loxos_add_test(loxos_petsc_tests petsc_loaded "-PetscHelp*" 2 3)
  loxos_add_test(loxos_petsc_tests petsc_help "PetscHelp*" 1)
  set_property(TEST petsc_help.1 APPEND PROPERTY ENVIRONMENT PETSC_OPTIONS=-help)
  set_property(TEST petsc_loaded.2 petsc_loaded.3 APPEND PROPERTY ENVIRONMENT "PETSC_OPTIONS=-dll_append $<TARGET_FILE:loxos_petsc>")
endif()

if(TARGET Loxos::fortran)
  add_executable(loxos_fortran_tests fortran/ModuleTest.f90)
  target_link_libraries(loxos_fortran_tests PRIVATE Loxos::fortran)
  loxos_fortran_options(loxos_fortran_tests)
  loxos_add_test(loxos_fortran_tests fortran "*" 1 3)
  get_target_property(module_sources loxos_fortran SOURCES)
  list(TRANSFORM module_sources PREPEND ${PROJECT_SOURCE_DIR}/packages/fortran/)
  add_executable(loxos_fortran_stack_test fortran/StackTest.f90 ${module_sources})
  target_link_libraries(loxos_fortran_stack_test PRIVATE Loxos::core MPI::MPI_Fortran)
  loxos_fortran_options(loxos_fortran_stack_test)
  target_compile_options(loxos_fortran_stack_test PRIVATE $<$<COMPILE_LANG_AND_ID:Fortran,GNU>:-Ofast>)
  set_target_properties(loxos_fortran_stack_test PROPERTIES Fortran_MODULE_DIRECTORY stack_modules)
  add_test(NAME fortran_stack COMMAND sh -c "ulimit -s 8192 && exec $<TARGET_FILE:loxos_fortran_stack_test>")
  set_tests_properties(fortran_stack PROPERTIES ENVIRONMENT "${LOXOS_TEST_ENVIRONMENT}")
  add_test(NAME fortran_without_status COMMAND loxos_fortran_tests without-status)
  set_tests_properties(fortran_without_status PROPERTIES PASS_REGULAR_EXPRESSION "MPI is not running.*ERROR STOP"
                       ENVIRONMENT "${LOXOS_TEST_ENVIRONMENT}")
endif()

if(NOT TARGET Loxos::loxos)
  return()
endif()

find_package(ZLIB REQUIRED)
loxos_add_test_program(loxos_tests
  support/Fixtures.cpp
  support/main.cpp
  support/Patience.cpp
  trilinos/AwkwardMatricesTest.cpp
  trilinos/CycleTest.cpp
  trilinos/FailingSmootherTest.cpp
  trilinos/KrylovTest.cpp
  trilinos/MethodTest.cpp
  trilinos/NonsymmetricTest.cpp
  trilinos/OperatorTest.cpp
  trilinos/ParametersTest.cpp
  trilinos/PartitionsTest.cpp
  trilinos/RefusalTest.cpp
  trilinos/ReuseTest.cpp
  trilinos/SystemsTest.cpp
  gallery/GalleryTest.cpp
  io/FormatsTest.cpp
  io/LimitsTest.cpp
  io/MatrixMarketTest.cpp
  io/ParameterFileTest.cpp
  driver/CommandTest.cpp
  driver/GraphPartitionTest.cpp
  driver/OutcomeTest.cpp
  driver/PaperTest.cpp
  driver/RealDataTest.cpp)
target_link_libraries(loxos_tests PRIVATE loxos_driver ZLIB::ZLIB)
target_compile_definitions(loxos_tests PRIVATE LOXOS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
set_source_files_properties(support/Patience.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON INCLUDE_DIRECTORIES ${PROJECT_SOURCE_DIR}/src)
set_target_properties(loxos_tests PROPERTIES UNITY_BUILD_BATCH_SIZE 12)
if(TARGET Loxos::stratimikos)
  target_sources(loxos_tests PRIVATE stratimikos/StratimikosTest.cpp)
  target_link_libraries(loxos_tests PRIVATE Loxos::stratimikos)
endif()

# Debian's Trilinos is built for double alone, so this program instantiates Tpetra and Loxos for float itself.
loxos_add_test_program(loxos_float_tests trilinos/FloatTest.cpp support/main.cpp)
target_include_directories(loxos_float_tests PRIVATE ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(loxos_float_tests PRIVATE Loxos::loxos loxos_problems)
loxos_add_test(loxos_float_tests float "*" 2)

# Compiled here so that they stay current; test/fuzz.sh links and runs them.
add_library(loxos_fuzzer OBJECT io/ParameterFuzzer.cpp io/ReaderFuzzer.cpp)
target_link_libraries(loxos_fuzzer PRIVATE loxos_io)
loxos_target_options(loxos_fuzzer)
set_target_properties(loxos_fuzzer PROPERTIES UNITY_BUILD OFF)

loxos_add_test(loxos_tests serial "Serial*" 1)
loxos_add_test(loxos_tests without_mpi "WithoutMpi*" 1)
loxos_add_test(loxos_tests library "-Serial*:Abort*:Command*:Paper*:*RealData*:Partitions*:Endurance*:WithoutMpi*" 1 2 3)
loxos_add_test(loxos_tests command "Command*" 1 2 3)
loxos_add_test(loxos_tests paper "Paper*" 1 2)
loxos_add_test(loxos_tests partitions "Partitions*" 2 3 8 16)
loxos_add_test(loxos_tests endurance "Endurance*" 2)
loxos_add_test(loxos_tests real_data "RealData*" 1 2 3)
loxos_add_test(loxos_tests slow_real_data "SlowRealData*" 1 2)
foreach(kernel 0 5 20 30 40)
  loxos_add_test(loxos_tests smoother_abort_${kernel} "Abort*" 2)
  set_property(TEST smoother_abort_${kernel}.2 APPEND PROPERTY ENVIRONMENT LOXOS_FAILING_KERNEL=${kernel})
  set_tests_properties(smoother_abort_${kernel}.2 PROPERTIES TIMEOUT 120
                       PASS_REGULAR_EXPRESSION "rank 1 failed while others went on;all ranks had the same error")
endforeach()

if(TARGET Loxos::MUMPS AND NOT LOXOS_SANITIZE)
  add_library(loxos_other_mumps SHARED support/OtherMumps.c)
  add_test(NAME other_mumps COMMAND ${CMAKE_COMMAND} -E env LD_PRELOAD=$<TARGET_FILE:loxos_other_mumps>
                                    $<TARGET_FILE:loxos_command> solve --gallery fe --size 40 --set strategy=direct)
  set_tests_properties(other_mumps PROPERTIES PASS_REGULAR_EXPRESSION "has loaded another MUMPS than version")
endif()

if(TARGET loxos-benchmark)
  add_test(NAME benchmark COMMAND loxos-benchmark fe-22 --size 48 --ranks 2 --repeats 1 --screen-at-full-size
                                  --json benchmark.json --chart benchmark.svg)
  set(solved "[0-9]+, [0-9.]+, [0-9.]+ \\+ [^|]*\\| ")
  set_tests_properties(benchmark PROPERTIES PROCESSORS 2 PASS_REGULAR_EXPRESSION "fe-22 \\| ${solved}${solved}${solved}")
  add_test(NAME benchmark_summary COMMAND loxos-benchmark fe --size 24 --ranks 1 --repeats 1 --peers hypre)
  set_tests_properties(benchmark_summary PROPERTIES PASS_REGULAR_EXPRESSION "other \\| hypre \\| [0-9.]+ "
                                                    FAIL_REGULAR_EXPRESSION "\\| (hard|easy) ")

  add_test(NAME benchmark_sweep COMMAND loxos-benchmark --groups sweep --size 24 --ranks 1 --repeats 1 --peers CHOLMOD)
  set_tests_properties(benchmark_sweep PROPERTIES PASS_REGULAR_EXPRESSION "sweep \\| CHOLMOD \\| [0-9.]+ \\([0-9.]+. 12\\)")

  # A factor in single precision needs more than one iteration, and far fewer than a wrong one would.
  foreach(problem torus-q2 torus-newton)
    add_test(NAME benchmark_single.${problem} COMMAND loxos-benchmark ${problem} --size-3d 19 --ranks 2 --repeats 1
                                                      --peers MUMPS-single)
    set_tests_properties(benchmark_single.${problem} PROPERTIES PROCESSORS 2
      PASS_REGULAR_EXPRESSION "${problem} \\| ${solved}([2-9]|1[0-9]), [0-9.]+, ")
  endforeach()

  # Kokkos refuses this thread count, so every run ends with an error. No table may give it a time.
  set(broken ${CMAKE_COMMAND} -E env KOKKOS_NUM_THREADS=many $<TARGET_FILE:loxos-benchmark>
             fe --size 24 --ranks 1 --repeats 1)
  add_test(NAME benchmark_error COMMAND ${broken} --peers hypre)
  set_tests_properties(benchmark_error PROPERTIES
    PASS_REGULAR_EXPRESSION "KOKKOS_NUM_THREADS.*ended with an error \\| ended with an error")
  add_test(NAME benchmark_study_error COMMAND ${broken} --study columns)
  set_tests_properties(benchmark_study_error PROPERTIES
    PASS_REGULAR_EXPRESSION "flexible CG \\| - \\| - \\| - \\| - \\|")
endif()
