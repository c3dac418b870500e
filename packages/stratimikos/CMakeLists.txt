add_library(loxos_stratimikos INTERFACE)
add_library(Loxos::stratimikos ALIAS loxos_stratimikos)
set_target_properties(loxos_stratimikos PROPERTIES EXPORT_NAME stratimikos)
target_include_directories(loxos_stratimikos INTERFACE $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>)
target_link_libraries(loxos_stratimikos INTERFACE Loxos::loxos Loxos::TrilinosStratimikos)

install(TARGETS loxos_stratimikos EXPORT LoxosTargets)
install(FILES Loxos_Stratimikos.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/loxos)
