configure_file(Loxos_Version.hpp.in Loxos_Version.hpp)

# The method, which knows Kokkos and MPI but not Tpetra.
add_library(loxos_method OBJECT
  kernels/AlgebraicDistance.cpp
  kernels/Arrays.cpp
  kernels/ColumnKernels.cpp
  kernels/Entrywise.cpp
  kernels/GreedySelection.cpp
  kernels/LeastSquares.cpp
  kernels/Neighbourhood.cpp
  kernels/PolynomialRelaxation.cpp
  kernels/Relaxation.cpp
  kernels/Reordering.cpp
  kernels/RowBuilder.cpp
  kernels/SliceKernels.cpp
  kernels/SlicedOperator.cpp
  kernels/SlicedRows.cpp
  kernels/SparseRows.cpp
  kernels/SweepOrder.cpp
  kernels/TripleProduct.cpp
  parallel/Communicator.cpp
  parallel/Halo.cpp
  parallel/IndependentSet.cpp
  parallel/Matrix.cpp
  parallel/Partition.cpp
  parameters/Parameters.cpp
  parameters/Presets.cpp
  setup/Admission.cpp
  setup/Anchor.cpp
  setup/Bootstrap.cpp
  setup/CoarseLevel.cpp
  setup/Coarsen.cpp
  setup/CompatibleRelaxation.cpp
  setup/Eigensolver.cpp
  setup/Hierarchy.cpp
  setup/Interpolation.cpp
  setup/KeptInterpolation.cpp
  setup/Signs.cpp
  setup/Strength.cpp
  setup/Sweeps.cpp
  setup/Symmetry.cpp
  setup/TestVectors.cpp
  solve/Cycle.cpp
  solve/DirectSolver.cpp
  solve/EnvelopeCholesky.cpp
  solve/Operators.cpp
  solve/RateTest.cpp
  solve/Schedule.cpp
  solve/Smoothers.cpp
  support/Stage.cpp
  support/Text.cpp
  Loxos_Summary.cpp)
target_include_directories(loxos_method PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(loxos_method PRIVATE Loxos::Trilinos)
loxos_target_options(loxos_method)
loxos_optimize_kernels(loxos_method)
set_target_properties(loxos_method PROPERTIES UNITY_BUILD_BATCH_SIZE 6)

if((DEFINED BUILD_SHARED_LIBS AND NOT BUILD_SHARED_LIBS) OR NOT Trilinos_BUILD_SHARED_LIBS)
  set(LOXOS_LIBRARY_TYPE STATIC)
else()
  set(LOXOS_LIBRARY_TYPE SHARED)
endif()

add_library(loxos ${LOXOS_LIBRARY_TYPE} Loxos_Preconditioner.cpp tpetra/FusedAlgebra.cpp $<TARGET_OBJECTS:loxos_method>)
add_library(Loxos::loxos ALIAS loxos)
target_include_directories(loxos PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>
  $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/loxos>)
target_link_libraries(loxos PUBLIC Loxos::Trilinos)
loxos_target_options(loxos)
target_compile_options(loxos PRIVATE $<$<CONFIG:Release>:-O2>)
set_target_properties(loxos PROPERTIES VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
                      INSTALL_RPATH_USE_LINK_PATH ON)
