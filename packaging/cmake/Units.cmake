# Most of a small file's time goes into parsing Eigen and Qt, and into instantiating and optimising the same templates
# as its neighbours. So files are compiled in a few large units, over precompiled headers.

# Every source and header below the given folders.
function(backsight_sources variable)
  set(patterns)
  foreach(folder IN LISTS ARGN)
    list(APPEND patterns "${folder}/*.cpp" "${folder}/*.hpp")
  endforeach()
  file(GLOB_RECURSE found CONFIGURE_DEPENDS ${patterns})
  set(${variable} ${found} PARENT_SCOPE)
endfunction()

# Adds the files below the given folders to a target, as one unit. File-local names must differ within it.
function(backsight_add_unit target name)
  backsight_sources(sources ${ARGN})
  list(FILTER sources EXCLUDE REGEX "/(assimp|ceres|opencv|proj|surf)/[a-z_]*\\.cpp$")
  target_sources(${target} PRIVATE ${sources})
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${name})
  # Highway compiles these once for each instruction set, which a unit or a precompiled header would defeat.
  list(FILTER sources INCLUDE REGEX "_simd\\.cpp$")
  backsight_compile_alone(${sources})
endfunction()

function(backsight_compile_alone)
  set_source_files_properties(${ARGN} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON SKIP_PRECOMPILE_HEADERS ON)
endfunction()

# All of a target's sources as one unit.
function(backsight_compile_as_one target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
endfunction()

# Optimises a target at -O<level>, over the engine's precompiled header. A precompiled header carries its level, so there
# is one for each.
function(backsight_optimise target level)
  if(NOT TARGET precompiled-O${level})
    file(CONFIGURE OUTPUT "${PROJECT_BINARY_DIR}/empty.cpp" CONTENT "")
    add_library(precompiled-O${level} OBJECT "${PROJECT_BINARY_DIR}/empty.cpp")
    target_link_libraries(precompiled-O${level} PRIVATE engine-usage)
    target_compile_options(precompiled-O${level} PRIVATE $<$<CONFIG:Release>:-O${level}>)
    target_precompile_headers(precompiled-O${level} PRIVATE "${PROJECT_SOURCE_DIR}/packaging/precompiled/engine.hpp")
  endif()
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O${level}>)
  target_precompile_headers(${target} REUSE_FROM precompiled-O${level})
  # A definition of its own would void the precompiled header.
  set_target_properties(${target} PROPERTIES DEFINE_SYMBOL "")
endfunction()

# backsight_add_plugin() calls this for the plugins of this tree.
function(backsight_adopt_plugin target)
  add_dependencies(${target} engine-interface)
  backsight_compile_as_one(${target})
  backsight_optimise(${target} 3)
endfunction()

# For the window's code, which only waits for the user.
function(backsight_use_qt_widgets target)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-Og>)
  backsight_use_moc(${target})
endfunction()

# Each source includes what moc writes for its header, which spares a unit.
function(backsight_use_moc target)
  # With their guards defined, moc passes over the large headers, which hold nothing for it.
  set(guards EIGEN_CORE_H EIGEN_GEOMETRY_MODULE_H INCLUDE_NLOHMANN_JSON_HPP_ FMT_FORMAT_H_ __TBB_parallel_for_H
    __TBB_parallel_reduce_H __TBB_task_group_H __TBB_collaborative_call_once_H TSL_ROBIN_MAP_H)
  list(TRANSFORM guards PREPEND -D)
  set_target_properties(${target} PROPERTIES AUTOMOC ON AUTOMOC_MOC_OPTIONS "${guards}")
  
endfunction()
