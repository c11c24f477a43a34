if(TARGET Qt6::Svg)
  backsight_add_helper(pdf pdf/pdf_module.cpp)
  target_link_libraries(backsight-pdf PRIVATE Qt6::Gui Qt6::Svg)
  target_compile_options(backsight-pdf PRIVATE $<$<CONFIG:Release>:-O1>)
endif()

add_subdirectory(python)
if(BACKSIGHT_PYTHON_ONLY)
  return()
endif()

get_property(plugins GLOBAL PROPERTY BACKSIGHT_PLUGINS)

add_executable(backsight-cli)
backsight_add_unit(backsight-cli commands cli)
backsight_optimise(backsight-cli 1)
target_link_libraries(backsight-cli PRIVATE Backsight::engine CLI11::CLI11)
# An executable's own flag would void the precompiled header.
set_target_properties(backsight-cli PROPERTIES POSITION_INDEPENDENT_CODE OFF)
target_compile_options(backsight-cli PRIVATE -fPIC)
add_dependencies(backsight-cli ${plugins})

add_library(backsight-desktop STATIC)
backsight_add_unit(backsight-desktop controllers desktop/shell desktop/pair desktop/stations desktop/compare
                   desktop/sequence desktop/tools)
target_link_libraries(backsight-desktop PUBLIC backsight-widgets)
backsight_use_qt_widgets(backsight-desktop)

add_executable(backsight desktop/main.cpp)
target_link_libraries(backsight PRIVATE backsight-desktop)
add_dependencies(backsight ${plugins})
