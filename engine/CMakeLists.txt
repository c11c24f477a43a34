# Nothing here is hot, and the optimiser would spend minutes on its JSON.
backsight_sources(cold compare method pipeline project)
add_library(backsight-engine-cold OBJECT ${cold})
target_compile_options(backsight-engine-cold PRIVATE $<$<CONFIG:Release>:-O1>)
backsight_compile_by_folder(backsight-engine-cold)

backsight_sources(streams images inspect io network odometry planar)
list(FILTER streams EXCLUDE REGEX "/network/ceres/|/images/(opencv|surf)/")
add_library(backsight-engine-streams OBJECT ${streams})
target_compile_options(backsight-engine-streams PRIVATE $<$<CONFIG:Release>:-O2>)
backsight_compile_by_folder(backsight-engine-streams)

backsight_sources(sources core features geometry prepare search simulate solvers verdict)
add_library(backsight-engine SHARED ${sources})
add_library(Backsight::engine ALIAS backsight-engine)
set_target_properties(backsight-engine PROPERTIES EXPORT_NAME engine)
target_compile_features(backsight-engine PUBLIC cxx_std_20)
target_include_directories(backsight-engine PUBLIC "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}>")
target_link_libraries(backsight-engine
  PUBLIC Eigen3::Eigen TBB::tbb fmt::fmt nlohmann_json::nlohmann_json
  PRIVATE hwy::hwy liblzf::liblzf PNG::PNG ZLIB::ZLIB pugixml::pugixml ${ISAL_LIBRARY} ${PCAP_LIBRARY} ${CMAKE_DL_LIBS})
target_precompile_headers(backsight-engine PRIVATE
  <Eigen/Geometry> <filesystem> <fmt/format.h> <map> <stop_token> <tbb/parallel_for.h> <tbb/parallel_reduce.h>
  <tsl/robin_map.h> <variant>)
foreach(part backsight-engine-cold backsight-engine-streams)
  target_include_directories(${part} PRIVATE "${PROJECT_SOURCE_DIR}")
  target_link_libraries(${part} PRIVATE Eigen3::Eigen TBB::tbb fmt::fmt liblzf::liblzf)
  target_sources(backsight-engine PRIVATE $<TARGET_OBJECTS:${part}>)
endforeach()
set_source_files_properties(core/version.cpp PROPERTIES
  COMPILE_DEFINITIONS BACKSIGHT_VERSION="${PROJECT_VERSION}" SKIP_PRECOMPILE_HEADERS ON)

# Highway compiles these once per instruction set, which a precompiled header would defeat.
list(FILTER sources INCLUDE REGEX "_simd\\.cpp$")
set_source_files_properties(${sources} PROPERTIES SKIP_PRECOMPILE_HEADERS ON)

# Lets the comparisons in floor_to_int become vector code.
set_source_files_properties(geometry/voxel_grid.cpp PROPERTIES COMPILE_OPTIONS -fno-trapping-math SKIP_PRECOMPILE_HEADERS ON)
set_source_files_properties(io/voxel_sieve.cpp PROPERTIES COMPILE_OPTIONS "-fno-trapping-math;$<$<CONFIG:Release>:-O3>")

backsight_embed_laz_codec(backsight-engine-streams)

backsight_add_helper(adjustment network/ceres/pose_graph.cpp)
target_link_libraries(backsight-adjustment PRIVATE Backsight::engine Ceres::ceres)
target_compile_options(backsight-adjustment PRIVATE $<$<CONFIG:Release>:-O2>)

backsight_sources(sources images/opencv)
backsight_add_helper(vision ${sources})
backsight_compile_by_folder(backsight-vision)
backsight_add_helper(surf images/surf/surf_module.cpp)
foreach(helper backsight-vision backsight-surf)
  target_link_libraries(${helper} PRIVATE Backsight::engine Backsight::opencv)
  target_compile_options(${helper} PRIVATE $<$<CONFIG:Release>:-O2>)
endforeach()
