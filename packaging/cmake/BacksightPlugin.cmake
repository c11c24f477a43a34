# backsight_add_method(<id> TITLE <text> SOURCES <file>... [LIBRARIES <target>...])
#   A pair method on <backsight/plugin.hpp>. Its module loads in every later release.
#
# backsight_add_plugin(<id> KIND <pair|sampler|odometry> TITLE <text> SOURCES <file>... [LIBRARIES <target>...])
#   A method on the engine's own headers, whose sources define backsight::plugin_method(). Its module loads only in a
#   release that has the very same headers.
#
# The id and the title go into the module as text, so that a host can list methods without loading them. An about.md
# beside the sources goes into the method reference.

function(backsight_add_method id)
  set(prelude "namespace backsight::api { struct PairPlugin; const PairPlugin& pair_plugin(); }")
  set(interface [["org.backsight.Plugin/1"]])
  set(root backsight::api::pair_plugin)
  _backsight_add_module(${id} KIND pair ${ARGN})
  target_link_libraries(plugin-${id} PRIVATE Backsight::headers)
endfunction()

function(backsight_add_plugin id)
  set(prelude "#include <backsight_interface.h>\nnamespace backsight { class Method; const Method& plugin_method(); }")
  set(interface BACKSIGHT_ENGINE_INTERFACE)
  set(root backsight::plugin_method)
  _backsight_add_module(${id} ${ARGN})
  target_link_libraries(plugin-${id} PRIVATE Backsight::engine)
  if(COMMAND backsight_adopt_plugin)
    backsight_adopt_plugin(plugin-${id})
  elseif(TARGET Qt6::Core)
    # Modules were Qt plugins once, and their sources may still count on that.
    target_link_libraries(plugin-${id} PRIVATE Qt6::Core)
    target_compile_definitions(plugin-${id} PRIVATE QT_NO_KEYWORDS)
    set_target_properties(plugin-${id} PROPERTIES AUTOMOC ON)
  endif()
endfunction()

function(_backsight_add_module id)
  cmake_parse_arguments(PARSE_ARGV 1 PLUGIN "" "KIND;TITLE" "SOURCES;LIBRARIES")
  set(target "plugin-${id}")
  set(glue "${CMAKE_CURRENT_BINARY_DIR}/${id}-glue/module.cpp")
  set(about "")
  if(EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/about.md")
    set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS about.md)
    file(READ about.md about)
  endif()
  foreach(text about PLUGIN_TITLE)
    string(STRIP "${${text}}" ${text})
    string(REGEX REPLACE "([\\\"])" "\\\\\\1" ${text} "${${text}}")
    string(REPLACE "\t" " " ${text} "${${text}}")
    string(REPLACE "\n" "\\n" ${text} "${${text}}")
  endforeach()
  configure_file("${CMAKE_CURRENT_FUNCTION_LIST_DIR}/module.cpp.in" "${glue}" @ONLY)
  set_source_files_properties("${glue}" PROPERTIES SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)

  add_library(${target} MODULE ${PLUGIN_SOURCES} "${glue}")
  target_link_libraries(${target} PRIVATE ${PLUGIN_LIBRARIES})
  set_property(GLOBAL APPEND PROPERTY BACKSIGHT_PLUGINS ${target})
  set_target_properties(${target} PROPERTIES
    CXX_VISIBILITY_PRESET hidden
    PREFIX ""
    OUTPUT_NAME "${id}"
    LIBRARY_OUTPUT_DIRECTORY "${CMAKE_BINARY_DIR}/lib/backsight/plugins"
    INSTALL_RPATH "$ORIGIN/..")
  install(TARGETS ${target} LIBRARY DESTINATION lib/backsight/plugins)
endfunction()
