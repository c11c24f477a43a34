# Only the parsers and what they need, instrumented. `./dev fuzz` builds and runs these.
set(engine "${PROJECT_SOURCE_DIR}/engine")
backsight_sources(sources "${engine}/core" "${engine}/geodesy" "${engine}/io" "${engine}/network/tables")
list(FILTER sources EXCLUDE REGEX "/(assimp|proj)/")
list(APPEND sources "${engine}/geometry/cloud.cpp" "${engine}/geometry/mesh.cpp" "${engine}/geometry/pose.cpp"
  "${engine}/geometry/voxel_grid.cpp"
  "${engine}/geometry/spinning_lidar.cpp" "${engine}/network/survey_tables.cpp" "${CMAKE_CURRENT_SOURCE_DIR}/fuzz_parser.cpp")
set(sanitizers address,undefined,float-cast-overflow)
add_library(fuzzed-parsers OBJECT ${sources})
backsight_compile_as_one(fuzzed-parsers)
backsight_embed_laz_codec(fuzzed-parsers)
target_include_directories(fuzzed-parsers PRIVATE "${PROJECT_SOURCE_DIR}")
target_compile_definitions(fuzzed-parsers PRIVATE BACKSIGHT_VERSION="${PROJECT_VERSION}" _GLIBCXX_ASSERTIONS EIGEN_NO_DEBUG)
target_compile_options(fuzzed-parsers PRIVATE -O1 -gline-tables-only -fsanitize=fuzzer-no-link,${sanitizers} -fno-sanitize-recover=all)
target_link_libraries(fuzzed-parsers PUBLIC
  Eigen3::Eigen TBB::tbb fmt::fmt liblzf::liblzf pugixml::pugixml yaml-cpp Backsight::bags nlohmann_json::nlohmann_json PNG::PNG ZLIB::ZLIB ${ISAL_LIBRARY} ${PCAP_LIBRARY} ${CMAKE_DL_LIBS})

foreach(parser bag bin db3 e57 las log mcap obj pcap pcd pgm ply ptx stl tables xyz)
  add_executable(fuzz-${parser})
  target_link_libraries(fuzz-${parser} PRIVATE fuzzed-parsers)
  target_link_options(fuzz-${parser} PRIVATE -fsanitize=fuzzer,${sanitizers})
endforeach()
