backsight_sources(sources .)
add_library(backsight-widgets STATIC ${sources})
target_link_libraries(backsight-widgets
  PUBLIC Backsight::engine Qt6::Widgets Qt6::OpenGLWidgets
  PRIVATE Qt6::Charts Qt6::Svg ${VTK_LIBRARIES})
target_compile_definitions(backsight-widgets PUBLIC QT_NO_KEYWORDS)
target_compile_options(backsight-widgets PRIVATE $<$<CONFIG:Release>:-O1>)
target_precompile_headers(backsight-widgets PRIVATE <QtWidgets> <Eigen/Geometry> <stop_token> <tbb/task_group.h> <tsl/robin_map.h>)
backsight_compile_by_folder(backsight-widgets)
set_target_properties(backsight-widgets PROPERTIES AUTOMOC ON)
vtk_module_autoinit(TARGETS backsight-widgets MODULES ${VTK_LIBRARIES})

file(GLOB icons CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/resources/icons/*.svg")
qt_add_resources(backsight-widgets icons PREFIX / BASE "${PROJECT_SOURCE_DIR}/resources"
  FILES ${icons} "${PROJECT_SOURCE_DIR}/resources/style.qss")
