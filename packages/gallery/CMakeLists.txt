add_library(loxos_problems STATIC Discretizations.cpp ElasticityProblems.cpp FieldLineMap.cpp TensorCell.cpp
                                  NonsymmetricProblems.cpp PlasmaProblems.cpp PlasmaSchemes.cpp Problems.cpp
                                  TorusElements.cpp TorusProblems.cpp)
target_link_libraries(loxos_problems PUBLIC loxos_support)
loxos_target_options(loxos_problems)

if(TARGET Loxos::loxos)
  add_library(loxos_gallery STATIC Gallery.cpp)
  target_link_libraries(loxos_gallery PUBLIC loxos_problems loxos_io)
  loxos_target_options(loxos_gallery)
  loxos_compile_quickly(loxos_gallery)
endif()
