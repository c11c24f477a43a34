get_property(plugins GLOBAL PROPERTY BACKSIGHT_PLUGINS)

backsight_sources(sources host)
add_library(backsight-host STATIC ${sources})
target_link_libraries(backsight-host PUBLIC Backsight::engine Qt6::Core)
target_compile_definitions(backsight-host PUBLIC QT_NO_KEYWORDS)
set_target_properties(backsight-host PROPERTIES AUTOMOC ON)

backsight_sources(sources cli)
add_executable(backsight-cli ${sources})
target_link_libraries(backsight-cli PRIVATE backsight-host CLI11::CLI11)
target_compile_options(backsight-cli PRIVATE $<$<CONFIG:Release>:-O1>)
target_precompile_headers(backsight-cli PRIVATE <Eigen/Geometry> <fmt/format.h> <nlohmann/json.hpp>)
add_dependencies(backsight-cli ${plugins})
