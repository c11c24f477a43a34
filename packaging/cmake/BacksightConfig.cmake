# Gives Backsight::engine, and backsight_add_plugin().
include(CMakeFindDependencyMacro)
find_dependency(Eigen3 3.4 NO_MODULE)
find_dependency(TBB)
find_dependency(fmt)
find_dependency(nlohmann_json)
find_dependency(Qt6 6.4 COMPONENTS Core)

include("${CMAKE_CURRENT_LIST_DIR}/BacksightTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/BacksightPlugin.cmake")
