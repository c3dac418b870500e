find_package(EXPAT REQUIRED)
find_package(Iconv REQUIRED)
find_package(LibArchive REQUIRED)
find_package(ZLIB REQUIRED)

add_library(loxos_io STATIC
  Assembly.cpp
  ByteSource.cpp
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
  Transcoder.cpp
  Words.cpp
  XmlDocument.cpp
  YamlFile.cpp)
target_link_libraries(loxos_io PUBLIC Loxos::loxos loxos_support PRIVATE EXPAT::EXPAT Iconv::Iconv LibArchive::LibArchive ZLIB::ZLIB)
loxos_target_options(loxos_io)
loxos_compile_quickly(loxos_io)
