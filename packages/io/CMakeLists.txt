find_package(ZLIB REQUIRED)
find_package(FastFloat CONFIG REQUIRED)

add_library(loxos_io STATIC
  Assembly.cpp
  Markup.cpp
  MatrixMarket.cpp
  MatrixMarketParser.cpp
  Numbers.cpp
  OutputFile.cpp
  ParameterFile.cpp
  Svg.cpp
  TextReader.cpp)
target_include_directories(loxos_io PUBLIC ${PROJECT_SOURCE_DIR}/packages)
target_link_libraries(loxos_io PUBLIC Loxos::loxos PRIVATE ZLIB::ZLIB FastFloat::fast_float)
loxos_target_options(loxos_io)
loxos_compile_quickly(loxos_io)
