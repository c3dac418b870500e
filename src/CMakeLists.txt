configure_file(include/Loxos_Version.hpp.in include/Loxos_Version.hpp)
set(loxos_public_includes
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
  $<BUILD_INTERFACE:${CMAKE_CURRENT_BINARY_DIR}/include>
  $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}/loxos>)

set(loxos_core_sources
  base/Arrays.cpp
  base/Device.cpp
  base/Entrywise.cpp
  base/FreeMemory.cpp
  base/HugePages.cpp
  base/Memory.cpp
  base/MemoryWatch.cpp
  base/Stage.cpp
  base/SuspendedTraps.cpp
  base/Text.cpp
  c/Interface.cpp
  c/KokkosUse.cpp
  c/LevelCopy.cpp
  c/Session.cpp
  c/UserRows.cpp
  cycle/Cycle.cpp
  cycle/CyclePreconditioner.cpp
  cycle/NullSpaceProjection.cpp
  cycle/Schedule.cpp
  cycle/coarsest/CoarsestSolver.cpp
  cycle/coarsest/DirectSolver.cpp
  cycle/coarsest/FactorCost.cpp
  cycle/smoothers/BuiltIn.cpp
  cycle/smoothers/GaussSeidel.cpp
  cycle/smoothers/PolynomialSmoother.cpp
  cycle/smoothers/Richardson.cpp
  cycle/storage/HostOperators.cpp
  cycle/storage/PanelOperator.cpp
  cycle/storage/PortableOperators.cpp
  cycle/storage/Reordering.cpp
  cycle/storage/SliceKernels.cpp
  cycle/storage/SlicedOperator.cpp
  cycle/storage/SlicedRows.cpp
  cycle/storage/SweepOrder.cpp
  cycle/storage/Workspace.cpp
  distributed/Communicator.cpp
  distributed/DeviceHalo.cpp
  distributed/DeviceOperator.cpp
  distributed/FetchRows.cpp
  distributed/Forests.cpp
  distributed/Graphs.cpp
  distributed/Halo.cpp
  distributed/Matrix.cpp
  distributed/Merging.cpp
  distributed/Migration.cpp
  distributed/PartProducts.cpp
  distributed/Partition.cpp
  distributed/Parts.cpp
  distributed/PlacedMatrix.cpp
  hierarchy/RangeProjection.cpp
  hierarchy/ScalingAndElimination.cpp
  krylov/Accuracy.cpp
  krylov/Arnoldi.cpp
  krylov/ConjugateGradients.cpp
  krylov/Criterion.cpp
  krylov/DeviceVectorKernels.cpp
  krylov/Diagnosis.cpp
  krylov/Gmres.cpp
  krylov/HostVectorKernels.cpp
  krylov/InverseIteration.cpp
  krylov/Prediction.cpp
  krylov/Refinement.cpp
  krylov/SlowModes.cpp
  krylov/Solve.cpp
  krylov/SolveToRounding.cpp
  krylov/VectorSpace.cpp
  panels/DeviceBlockJacobi.cpp
  panels/Grouping.cpp
  panels/PanelMatrix.cpp
  panels/PanelOrder.cpp
  setup/Coarsen.cpp
  setup/CoarseningPlan.cpp
  setup/Descent.cpp
  setup/preprocessing/Preprocess.cpp
  setup/preprocessing/BoundaryColumns.cpp
  setup/preprocessing/Checks.cpp
  setup/preprocessing/Constraints.cpp
  setup/preprocessing/TransposedEntries.cpp
  setup/preprocessing/Patch.cpp
  setup/preprocessing/Rounding.cpp
  setup/preprocessing/RowScaling.cpp
  setup/preprocessing/Symmetry.cpp
  setup/bootstrap/Bootstrap.cpp
  setup/bootstrap/Eigensolver.cpp
  setup/classical/ClassicalLevels.cpp
  setup/classical/Couplings.cpp
  setup/classical/ExtendedInterpolation.cpp
  setup/coarsening/CompatibleRelaxation.cpp
  setup/coarsening/CompatibleSweep.cpp
  setup/coarsening/GreedySelection.cpp
  setup/coarsening/IndependentSet.cpp
  setup/coarsening/Splitting.cpp
  setup/coarsening/AggressiveCoarsening.cpp
  setup/galerkin/CoarseLevel.cpp
  setup/interpolation/Interpolation.cpp
  setup/interpolation/LeastSquares.cpp
  setup/interpolation/PortableFit.cpp
  setup/nullspace/NullVectors.cpp
  setup/reuse/Drift.cpp
  setup/reuse/KeptInterpolation.cpp
  setup/rich/DeviceChebyshev.cpp
  setup/rich/DeviceMisfit.cpp
  setup/rich/GreedyFit.cpp
  setup/rich/MisfitCoarsening.cpp
  setup/rich/PrincipalAxes.cpp
  setup/rich/RichSetup.cpp
  setup/rich/RichVectors.cpp
  setup/rich/RoundingTest.cpp
  setup/strength/AlgebraicDistance.cpp
  setup/strength/DeviceLists.cpp
  setup/strength/Neighbourhood.cpp
  setup/strength/Strength.cpp
  setup/strength/StrongestCouplings.cpp
  setup/vectors/NearNullVector.cpp
  setup/vectors/BlockKernels.cpp
  setup/vectors/Blocks.cpp
  setup/vectors/Components.cpp
  setup/vectors/Injection.cpp
  setup/vectors/PolynomialRelaxation.cpp
  setup/vectors/PortableRelaxation.cpp
  setup/vectors/Signs.cpp
  setup/vectors/Sweeps.cpp
  setup/vectors/TestVectors.cpp
  setup/vectors/Wavefront.cpp
  solver/Factorization.cpp
  solver/HierarchyBuilder.cpp
  solver/HierarchyTest.cpp
  solver/Inspection.cpp
  solver/Reuse.cpp
  solver/Solver.cpp
  solver/Statistics.cpp
  solver/SummaryText.cpp
  solver/TransposedLevels.cpp
  solver/parameters/DerivedSettings.cpp
  solver/parameters/Parameters.cpp
  solver/parameters/Presets.cpp
  solver/selection/Attempts.cpp
  solver/selection/BootstrapStrategy.cpp
  solver/selection/DirectStrategy.cpp
  solver/selection/PatchTrial.cpp
  solver/selection/PlainStrategies.cpp
  solver/selection/RichStrategy.cpp
  solver/selection/Selection.cpp
  solver/selection/SetupStrategy.cpp
  sparse/BandedLU.cpp
  sparse/CanonicalRows.cpp
  sparse/ColumnKernels.cpp
  sparse/CuthillMcKee.cpp
  sparse/DenseEigenproblems.cpp
  sparse/DeviceRows.cpp
  sparse/EnvelopeCholesky.cpp
  sparse/RowBuilder.cpp
  sparse/SparseRows.cpp
  sparse/Transpose.cpp
  sparse/TripleProduct.cpp)

if(LOXOS_MPI)
  list(APPEND loxos_core_sources distributed/Bytes.cpp distributed/MpiNetwork.cpp)
else()
  list(APPEND loxos_core_sources distributed/NoMpi.cpp)
endif()
if(TARGET Loxos::MUMPS)
  list(APPEND loxos_core_sources cycle/coarsest/Mumps.cpp)
  if(TARGET Loxos::METIS)
    list(APPEND loxos_core_sources cycle/coarsest/Metis.cpp)
  endif()
else()
  list(APPEND loxos_core_sources cycle/coarsest/NoMumps.cpp)
endif()

if((DEFINED BUILD_SHARED_LIBS AND NOT BUILD_SHARED_LIBS) OR (TARGET Loxos::Trilinos AND NOT Trilinos_BUILD_SHARED_LIBS))
  set(loxos_library_type STATIC)
else()
  set(loxos_library_type SHARED)
endif()

if(loxos_library_type STREQUAL SHARED OR SKBUILD)
  include(${PROJECT_SOURCE_DIR}/cmake/LoxosStaticKokkos.cmake)
endif()

function(loxos_add_library target)
  add_library(${target} ${loxos_library_type} ${ARGN})
  target_include_directories(${target} PUBLIC ${loxos_public_includes} PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
  loxos_target_options(${target})
  set_target_properties(${target} PROPERTIES
    VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR}
    INSTALL_RPATH "$ORIGIN" INSTALL_RPATH_USE_LINK_PATH ON)
endfunction()

# The method and the C interface. They know Kokkos, MPI and LAPACK, and nothing else of Trilinos.
function(loxos_add_core target)
  loxos_add_library(${target} ${loxos_core_sources})
  target_link_libraries(${target} PUBLIC Loxos::MPI PRIVATE Loxos::Kokkos Loxos::LAPACK $<TARGET_NAME_IF_EXISTS:Loxos::MUMPS>
                                  $<TARGET_NAME_IF_EXISTS:Loxos::METIS>)
  loxos_optimize_kernels(${target})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME loxos_core EXPORT_NAME core UNITY_BUILD_BATCH_SIZE 16
                        VISIBILITY_INLINES_HIDDEN ON)
endfunction()

loxos_add_core(loxos_core)
add_library(Loxos::core ALIAS loxos_core)
install(TARGETS loxos_core EXPORT LoxosTargets)

# The same again for newer processors. The dynamic loader of glibc picks the best that can run.
if(loxos_library_type STREQUAL SHARED OR SKBUILD)
  foreach(level IN LISTS loxos_processor_levels)
    loxos_add_core(loxos_core_${level})
    target_compile_options(loxos_core_${level} PRIVATE -march=${level} -mprefer-vector-width=512)
    set(folder ${PROJECT_BINARY_DIR}/lib/glibc-hwcaps/${level})
    set_target_properties(loxos_core_${level} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${folder} ARCHIVE_OUTPUT_DIRECTORY ${folder})
    add_dependencies(loxos_core loxos_core_${level})
    install(TARGETS loxos_core_${level} LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/glibc-hwcaps/${level} NAMELINK_SKIP)
  endforeach()
endif()

if(TARGET Loxos::Trilinos)
  loxos_add_library(loxos
    trilinos/ColumnAlgebra.cpp
    trilinos/FlexibleCG.cpp
    trilinos/FlexibleCGParameters.cpp
    trilinos/FusedAlgebra.cpp
    trilinos/ParameterLists.cpp
    trilinos/PenaltyRows.cpp
    trilinos/Preconditioner.cpp
    trilinos/SmootherParameters.cpp
    trilinos/TeuchosTimers.cpp)
  add_library(Loxos::loxos ALIAS loxos)
  target_link_libraries(loxos PUBLIC Loxos::core Loxos::Trilinos)
  target_compile_features(loxos PUBLIC cxx_std_17)
  loxos_compile_quickly(loxos)
  install(TARGETS loxos EXPORT LoxosTargets)
endif()
