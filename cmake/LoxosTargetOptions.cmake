include(CheckCXXCompilerFlag)
include(CheckCXXSourceCompiles)

if(LOXOS_NATIVE)
  check_cxx_compiler_flag(-march=native LOXOS_HAS_NATIVE)
  check_cxx_compiler_flag(-mprefer-vector-width=512 LOXOS_HAS_WIDE_VECTORS)
endif()
if(LOXOS_DISPATCH AND NOT LOXOS_NATIVE)
  check_cxx_source_compiles("#include <cstdlib>\nint main() { return __GLIBC__; }" LOXOS_HAS_GLIBC)
  check_cxx_compiler_flag(-march=x86-64-v4 LOXOS_HAS_PROCESSOR_LEVELS)
  if(LOXOS_HAS_GLIBC AND LOXOS_HAS_PROCESSOR_LEVELS)
    set(loxos_processor_levels x86-64-v3 x86-64-v4)
  endif()
endif()
check_cxx_compiler_flag(-fopenmp-simd LOXOS_HAS_SIMD)
check_cxx_compiler_flag(-fvect-cost-model=very-cheap LOXOS_HAS_VERY_CHEAP_MODEL)
check_cxx_compiler_flag(-fno-fast-math LOXOS_HAS_STRICT_MATH)
check_cxx_compiler_flag(-fno-finite-math-only LOXOS_HAS_NON_FINITE_MATH)

# The settings of all our targets. None but the sanitizers' libraries reaches a user's own code.
function(loxos_target_options target)
  target_compile_features(${target} PRIVATE cxx_std_17)
  set_target_properties(${target} PROPERTIES
    POSITION_INDEPENDENT_CODE ON
    UNITY_BUILD ${LOXOS_UNITY}
    UNITY_BUILD_BATCH_SIZE 0
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
  target_compile_options(${target} PRIVATE -Wall -Wextra
    $<$<BOOL:${LOXOS_WERROR}>:-Werror>
    $<$<BOOL:${LOXOS_HAS_SIMD}>:-fopenmp-simd>)
  # Some compilers and modules assume by default that no NaN occurs, which would remove the checks for it.
  target_compile_options(${target} PRIVATE
    $<$<BOOL:${LOXOS_HAS_STRICT_MATH}>:-fno-fast-math>
    $<$<BOOL:${LOXOS_HAS_NON_FINITE_MATH}>:-fno-finite-math-only>)
  if(LOXOS_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=address,undefined -fno-sanitize-recover=all)
    target_link_options(${target} PUBLIC -fsanitize=address,undefined)
  endif()
endfunction()

# The same for Fortran, whose compilers share few options.
function(loxos_fortran_options target)
  set_target_properties(${target} PROPERTIES
    POSITION_INDEPENDENT_CODE ON
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/lib)
  set(checks -Wall -Wextra -Wimplicit-interface -std=f2018 $<$<BOOL:${LOXOS_WERROR}>:-Werror>)
  target_compile_options(${target} PRIVATE "$<$<COMPILE_LANG_AND_ID:Fortran,GNU>:${checks}>")
  if(LOXOS_SANITIZE)
    target_link_options(${target} PRIVATE -fsanitize=address,undefined)  # the core needs their libraries loaded first
  endif()
endfunction()

# For code with the numerical kernels. Their vector code is explicit; what GCC would add to the short,
# indirect loops around it is slower than scalar code.
function(loxos_optimize_kernels target)
  if(LOXOS_SANITIZE)
    # Watching the scope of each temporary would keep the kernels' packs out of registers.
    target_compile_options(${target} PRIVATE -O2 -fno-sanitize-address-use-after-scope)
  endif()
  target_compile_options(${target} PRIVATE
    -fno-trapping-math -fno-math-errno
    $<$<BOOL:${LOXOS_HAS_VERY_CHEAP_MODEL}>:-fvect-cost-model=very-cheap>
    $<$<CXX_COMPILER_ID:GNU>:-fno-semantic-interposition>
    $<$<AND:$<BOOL:${LOXOS_NATIVE}>,$<BOOL:${LOXOS_HAS_NATIVE}>>:-march=native>
    $<$<AND:$<BOOL:${LOXOS_NATIVE}>,$<BOOL:${LOXOS_HAS_WIDE_VECTORS}>>:-mprefer-vector-width=512>)
endfunction()

# For code that only calls others: optimising Trilinos's headers again would double the build time for nothing.
function(loxos_compile_quickly target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
endfunction()
