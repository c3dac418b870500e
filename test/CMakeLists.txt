find_package(GTest REQUIRED)
find_package(ZLIB REQUIRED)

set(loxos_test_sources
  support/Fixtures.cpp
  support/main.cpp
  kernels/DenseReference.cpp
  kernels/FitTest.cpp
  kernels/RelaxationTest.cpp
  kernels/SliceTest.cpp
  kernels/SparseTest.cpp
  parallel/CommunicationTest.cpp
  parallel/PartitionsTest.cpp
  parameters/ParametersTest.cpp
  setup/AwkwardMatricesTest.cpp
  setup/MethodTest.cpp
  setup/RefusalTest.cpp
  setup/ReuseTest.cpp
  solve/CycleTest.cpp
  solve/KrylovTest.cpp
  tpetra/OperatorTest.cpp
  gallery/GalleryTest.cpp
  io/MatrixMarketTest.cpp
  io/ParameterFileTest.cpp
  driver/CommandTest.cpp
  driver/PaperTest.cpp
  driver/RealDataTest.cpp)
add_executable(loxos_tests ${loxos_test_sources})
target_include_directories(loxos_tests PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(loxos_tests PRIVATE loxos_driver GTest::gtest ZLIB::ZLIB)
target_compile_definitions(loxos_tests PRIVATE LOXOS_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
loxos_target_options(loxos_tests)
target_compile_options(loxos_tests PRIVATE -O0)
set_target_properties(loxos_tests PROPERTIES UNITY_BUILD_BATCH_SIZE 12)
if(TARGET Loxos::stratimikos)
  target_sources(loxos_tests PRIVATE stratimikos/StratimikosTest.cpp)
  target_link_libraries(loxos_tests PRIVATE Loxos::stratimikos)
endif()

# Compiled here so that it stays current; test/fuzz.sh links and runs it.
add_library(loxos_fuzzer OBJECT io/MatrixMarketFuzzer.cpp)
target_link_libraries(loxos_fuzzer PRIVATE loxos_io)
loxos_target_options(loxos_fuzzer)

function(loxos_add_test name filter)
  foreach(ranks IN LISTS ARGN)
    add_test(NAME ${name}.${ranks} COMMAND ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${MPIEXEC_PREFLAGS}
                                           $<TARGET_FILE:loxos_tests> --gtest_filter=${filter})
    set_tests_properties(${name}.${ranks} PROPERTIES TIMEOUT 1200 SKIP_RETURN_CODE 77
                         ENVIRONMENT "${LOXOS_TEST_ENVIRONMENT}")
  endforeach()
endfunction()

loxos_add_test(serial "Serial*" 1)
loxos_add_test(library "-Serial*:Command*:Paper*:*RealData*:Partitions*:Endurance*" 1 2 3)
loxos_add_test(command "Command*" 1 2 3)
loxos_add_test(paper "Paper*" 1 2)
loxos_add_test(partitions "Partitions*" 2 3 8 16)
loxos_add_test(endurance "Endurance*" 2)
loxos_add_test(real_data "RealData*" 1 2 3)
loxos_add_test(slow_real_data "SlowRealData*" 1 2)

if(TARGET loxos-benchmark)
  add_test(NAME benchmark COMMAND loxos-benchmark fe-22 --size 48 --ranks 2 --repeats 1 --screen-at-full-size
                                  --json benchmark.json --chart benchmark.svg)
  set(solved "[0-9]+, [0-9.]+, [0-9.]+ \\+ [^|]*\\| ")
  set_tests_properties(benchmark PROPERTIES PASS_REGULAR_EXPRESSION "fe-22 \\| ${solved}${solved}${solved}")
  add_test(NAME benchmark_summary COMMAND loxos-benchmark fe --size 24 --ranks 1 --repeats 1 --peers hypre)
  set_tests_properties(benchmark_summary PROPERTIES PASS_REGULAR_EXPRESSION "other \\| hypre \\| [0-9.]+ "
                                                    FAIL_REGULAR_EXPRESSION "\\| (hard|easy) ")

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
