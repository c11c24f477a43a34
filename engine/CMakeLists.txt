add_library(backsight-headers INTERFACE)
add_library(Backsight::headers ALIAS backsight-headers)
set_target_properties(backsight-headers PROPERTIES EXPORT_NAME headers)
target_compile_features(backsight-headers INTERFACE cxx_std_20)
target_include_directories(backsight-headers INTERFACE "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>")

# What every user of the engine's headers needs in this tree.
set(dependencies Eigen3::Eigen TBB::tbb fmt::fmt nlohmann_json::nlohmann_json)
add_library(engine-usage INTERFACE)
target_include_directories(engine-usage INTERFACE "${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/packaging/released")
target_include_directories(engine-usage SYSTEM INTERFACE "${PROJECT_BINARY_DIR}/interface")
target_link_libraries(engine-usage INTERFACE backsight-headers ${dependencies})

add_library(backsight-engine SHARED core/version.cpp)
add_library(Backsight::engine ALIAS backsight-engine)
set_target_properties(backsight-engine PROPERTIES EXPORT_NAME engine)
target_compile_features(backsight-engine PUBLIC cxx_std_20)
target_compile_definitions(backsight-engine PRIVATE BACKSIGHT_VERSION="${PROJECT_VERSION}")
target_link_libraries(backsight-engine
  PUBLIC ${dependencies} $<BUILD_INTERFACE:engine-usage>
  PRIVATE hwy::hwy liblzf::liblzf PNG::PNG ZLIB::ZLIB pugixml::pugixml yaml-cpp Backsight::bags ${FFTW_LIBRARY} ${ISAL_LIBRARY} ${PCAP_LIBRARY} ${CMAKE_DL_LIBS})

# Inner loops at -O3, streams at -O2, and at -O1 what only decides and describes.
foreach(level 1 2 3)
  add_library(engine-O${level} OBJECT)
  target_link_libraries(engine-O${level} PRIVATE engine-usage)
  backsight_optimise(engine-O${level} ${level})
  target_sources(backsight-engine PRIVATE $<TARGET_OBJECTS:engine-O${level}>)
endforeach()

# The verdict and the network have units of their own, so that a change to them is soon tested.
backsight_add_unit(engine-O3 kernels core geometry features solvers prepare simulate)
backsight_add_unit(engine-O3 search search)
backsight_add_unit(engine-O2 verdict verdict)
backsight_add_unit(engine-O2 precision precision)
backsight_add_unit(engine-O2 files geodesy io)
backsight_add_unit(engine-O2 sequences images inspect planar)
backsight_add_unit(engine-O2 odometry odometry)
backsight_add_unit(engine-O2 network network)
backsight_add_unit(engine-O2 survey survey)
backsight_add_unit(engine-O3 targets panorama targets)
backsight_add_unit(engine-O1 pipeline method stages pipeline)
backsight_add_unit(engine-O1 jobs project compare report workflow api)

get_target_property(sources engine-O3 SOURCES)
list(FILTER sources EXCLUDE REGEX "/version\\.cpp$")
set_target_properties(engine-O3 PROPERTIES SOURCES "${sources}")
target_include_directories(engine-O2 SYSTEM PRIVATE $<TARGET_PROPERTY:liblzf::liblzf,INTERFACE_INCLUDE_DIRECTORIES>)
backsight_embed_laz_codec(engine-O2)
add_dependencies(engine-O1 engine-interface)

# Lets the comparisons of floats become vector code.
backsight_compile_alone(geometry/voxel_grid.cpp io/voxel_sieve.cpp search/plan_search.cpp)
set_source_files_properties(geometry/voxel_grid.cpp io/voxel_sieve.cpp search/plan_search.cpp PROPERTIES
  COMPILE_OPTIONS "-fno-trapping-math;$<$<CONFIG:Release>:-O3>")

# Its loops of six must be unrolled.
backsight_compile_alone(precision/patch.cpp)
set_source_files_properties(precision/patch.cpp PROPERTIES COMPILE_OPTIONS "$<$<CONFIG:Release>:-O3>")

backsight_add_helper(adjustment network/adjustment/ceres/pose_graph.cpp survey/ceres/survey_solver.cpp)
backsight_compile_as_one(backsight-adjustment)
target_link_libraries(backsight-adjustment PRIVATE Backsight::engine Ceres::ceres)
target_compile_options(backsight-adjustment PRIVATE $<$<CONFIG:Release>:-O2>)

backsight_add_helper(proj geodesy/proj/proj_module.cpp geodesy/proj/transformations.cpp)
backsight_compile_as_one(backsight-proj)
target_link_libraries(backsight-proj PRIVATE Backsight::engine PROJ::proj)
target_compile_options(backsight-proj PRIVATE $<$<CONFIG:Release>:-O1>)

backsight_add_helper(gltf io/formats/assimp/gltf_module.cpp)
target_link_libraries(backsight-gltf PRIVATE Backsight::engine ${ASSIMP_LIBRARY})
target_compile_options(backsight-gltf PRIVATE $<$<CONFIG:Release>:-O1>)

backsight_sources(sources images/opencv)
backsight_add_helper(vision ${sources})
backsight_compile_as_one(backsight-vision)
backsight_add_helper(surf images/surf/surf_module.cpp)
foreach(helper backsight-vision backsight-surf)
  target_link_libraries(${helper} PRIVATE Backsight::engine Backsight::opencv)
  target_compile_options(${helper} PRIVATE $<$<CONFIG:Release>:-O2>)
endforeach()
