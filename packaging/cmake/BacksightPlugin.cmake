# backsight_add_plugin(<id> KIND <pair|sampler|odometry> TITLE <text> SOURCES <file>... [LIBRARIES <target>...])
#
# The sources define backsight::plugin_method() in plain C++. The Qt glue that QPluginLoader needs is
# generated here, with the id and title as metadata, so that a host can list methods without loading them.
# An about.md beside them goes into the method reference.
function(backsight_add_plugin id)
  cmake_parse_arguments(PARSE_ARGV 1 PLUGIN "" "KIND;TITLE" "SOURCES;LIBRARIES")
  set(target "plugin-${id}")
  set(glue "${CMAKE_CURRENT_BINARY_DIR}/${id}-glue")
  set(about "")
  if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/about.md")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS about.md)
    file(READ about.md about)
  endif()
  foreach(text about PLUGIN_TITLE)
    string(STRIP "${${text}}" ${text})
    string(REGEX REPLACE "([\\\"])" "\\\\\\1" ${text} "${${text}}")
    string(REPLACE "\n" "\\n" ${text} "${${text}}")
  endforeach()
  file(CONFIGURE OUTPUT "${glue}/module.json" @ONLY
       CONTENT [[{"id": "@id@", "kind": "@PLUGIN_KIND@", "title": "@PLUGIN_TITLE@", "about": "@about@"}]])
  configure_file("${CMAKE_CURRENT_FUNCTION_LIST_DIR}/module.cpp.in" "${glue}/module.cpp" COPYONLY)

  add_library(${target} MODULE ${PLUGIN_SOURCES} "${glue}/module.cpp")
  target_link_libraries(${target} PRIVATE Backsight::engine Qt6::Core ${PLUGIN_LIBRARIES})
  target_compile_definitions(${target} PRIVATE QT_NO_KEYWORDS)
  set_property(GLOBAL APPEND PROPERTY BACKSIGHT_PLUGINS ${target})
  set_target_properties(${target} PROPERTIES
    AUTOMOC ON
    CXX_VISIBILITY_PRESET hidden
    PREFIX ""
    OUTPUT_NAME "${id}"
    LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/lib/backsight/plugins"
    INSTALL_RPATH "$ORIGIN/..")
  install(TARGETS ${target} LIBRARY DESTINATION lib/backsight/plugins)
endfunction()
