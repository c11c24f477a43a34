backsight_sources(sources .)
add_library(backsight-engine SHARED ${sources})
add_library(Backsight::engine ALIAS backsight-engine)
target_include_directories(backsight-engine PUBLIC "${PROJECT_SOURCE_DIR}")
target_link_libraries(backsight-engine
  PUBLIC Eigen3::Eigen TBB::tbb fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE hwy::hwy liblzf::liblzf PNG::PNG)
target_precompile_headers(backsight-engine PRIVATE
  <Eigen/Geometry> <filesystem> <fmt/format.h> <map> <stop_token> <tbb/parallel_for.h> <tbb/parallel_reduce.h>
  <tsl/robin_map.h> <variant>)
set_source_files_properties(core/version.cpp PROPERTIES
  COMPILE_DEFINITIONS BACKSIGHT_VERSION="${PROJECT_VERSION}" SKIP_PRECOMPILE_HEADERS ON)

# Highway compiles these once per instruction set, which a precompiled header would defeat.
list(FILTER sources INCLUDE REGEX "_simd\\.cpp$")
set_source_files_properties(${sources} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)

# Nothing here is hot, and the optimiser would spend minutes on its JSON.
backsight_sources(cold compare method pipeline project)
set_source_files_properties(${cold} PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O1>)

# Lets the comparisons in floor_to_int become vector code.
set_source_files_properties(geometry/voxel_grid.cpp PROPERTIES COMPILE_OPTIONS -fno-trapping-math SKIP_PRECOMPILE_HEADERS ON)
