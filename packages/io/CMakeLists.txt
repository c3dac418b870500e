find_package(ZLIB REQUIRED)

add_library(loxos_io STATIC
  Assembly.cpp
  Formats.cpp
  HypreReader.cpp
  LostLineCheck.cpp
  Markup.cpp
  MatrixMarket.cpp
  MatrixMarketParser.cpp
  OutputFile.cpp
  ParameterFile.cpp
  PetscReader.cpp
  RemovalOnSignal.cpp
  Svg.cpp
  TarArchive.cpp
  TextReader.cpp
  Words.cpp
  YamlFile.cpp)
target_link_libraries(loxos_io PUBLIC Loxos::loxos loxos_support PRIVATE ZLIB::ZLIB)
loxos_target_options(loxos_io)
loxos_compile_quickly(loxos_io)
