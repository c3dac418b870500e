find_package(FastFloat CONFIG REQUIRED)

add_library(loxos_support STATIC Numbers.cpp Text.cpp)
target_include_directories(loxos_support PUBLIC ${PROJECT_SOURCE_DIR}/packages ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(loxos_support PUBLIC Loxos::core PRIVATE FastFloat::fast_float)
loxos_target_options(loxos_support)
