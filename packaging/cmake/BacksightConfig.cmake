# Gives Backsight::backsight and backsight_add_method() for the headers in <backsight/...>, and Backsight::engine and
# backsight_add_plugin() for the engine's own. Only the latter need the libraries below.
find_package(Eigen3 3.4 QUIET NO_MODULE)
find_package(TBB QUIET)
find_package(fmt QUIET)
find_package(nlohmann_json QUIET)
find_package(Qt6 6.4 QUIET COMPONENTS Core)

include("${CMAKE_CURRENT_LIST_DIR}/BacksightTargets.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/BacksightPlugin.cmake")

if(NOT TARGET Backsight::backsight)
  add_library(Backsight::backsight INTERFACE IMPORTED)
  target_link_libraries(Backsight::backsight INTERFACE Backsight::headers "$<TARGET_FILE:Backsight::engine>")
endif()
