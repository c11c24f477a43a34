add_library(backsight-widgets STATIC)
backsight_add_unit(backsight-widgets widgets .)
target_link_libraries(backsight-widgets
  PUBLIC Backsight::engine Qt6::Widgets Qt6::OpenGLWidgets
  PRIVATE Qt6::Charts Qt6::Svg ${VTK_LIBRARIES})
target_compile_definitions(backsight-widgets PUBLIC QT_NO_KEYWORDS)
backsight_use_qt_widgets(backsight-widgets)
vtk_module_autoinit(TARGETS backsight-widgets MODULES ${VTK_LIBRARIES})

file(GLOB icons CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/resources/icons/*.svg")
qt_add_resources(backsight-widgets icons PREFIX / BASE "${PROJECT_SOURCE_DIR}/resources"
  FILES ${icons} "${PROJECT_SOURCE_DIR}/resources/style.qss")
