cmake_minimum_required(VERSION 3.25)
# VTK's package file needs C.
project(Backsight VERSION 0.1.0 LANGUAGES C CXX)

list(APPEND CMAKE_MODULE_PATH "${PROJECT_SOURCE_DIR}/packaging/cmake")
include(Toolchain)
include(Dependencies)
include(Units)
include(BacksightPlugin)

option(BACKSIGHT_FUZZ "Build only the libFuzzer targets; needs Clang" OFF)
if(BACKSIGHT_FUZZ)
  add_subdirectory(tests/fuzz)
  return()
endif()

include(ReleasedHeaders)
add_subdirectory(engine)
add_subdirectory(plugins)
add_subdirectory(widgets)
add_subdirectory(app)
include(Install)

option(BUILD_TESTING "Build the tests and benchmarks" ON)
if(BUILD_TESTING)
  enable_testing()
  add_subdirectory(tests)
endif()
