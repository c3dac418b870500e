add_library(loxos_gallery STATIC Discretizations.cpp Gallery.cpp)
target_link_libraries(loxos_gallery PUBLIC loxos_io)
loxos_target_options(loxos_gallery)
