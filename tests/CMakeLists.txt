backsight_sources(sources support)
add_library(backsight-test-support STATIC ${sources})
target_link_libraries(backsight-test-support PUBLIC backsight-host Qt6::Test Backsight::pcl)
target_compile_definitions(backsight-test-support PUBLIC BACKSIGHT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Few executables, since build time is scarce; one CTest test for each *_test.cpp in their folders.
function(backsight_add_tests target)
  cmake_parse_arguments(PARSE_ARGV 1 TESTS "" "" "FOLDERS;LIBRARIES;LAUNCHER")
  backsight_sources(sources ${TESTS_FOLDERS})
  add_executable(${target} ${sources})
  target_link_libraries(${target} PRIVATE backsight-test-support ${TESTS_LIBRARIES})
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-Og>)
  target_precompile_headers(${target} PRIVATE support/testing.hpp)
  set_target_properties(${target} PROPERTIES AUTOMOC ON)
  add_dependencies(${target} backsight-cli)

  list(FILTER sources INCLUDE REGEX "_test\\.cpp$")
  foreach(source IN LISTS sources)
    cmake_path(GET source STEM stem)
    file(RELATIVE_PATH name "${CMAKE_CURRENT_SOURCE_DIR}" "${source}")
    string(REPLACE "_test.cpp" "" name "${name}")
    add_test(NAME "${name}" COMMAND ${TESTS_LAUNCHER} $<TARGET_FILE:${target}> "${stem}")
    set_tests_properties("${name}" PROPERTIES SKIP_REGULAR_EXPRESSION "SKIP +: [A-Za-z:]+initTestCase")
  endforeach()
endfunction()

backsight_add_tests(test-console FOLDERS cli engine host plugins real LIBRARIES hwy::hwy)
backsight_add_tests(test-gui FOLDERS gui LIBRARIES backsight-desktop
  LAUNCHER xvfb-run --auto-servernum "--server-args=-screen 0 1600x1000x24")

add_executable(bench-kernels bench/kernels.cpp)
target_link_libraries(bench-kernels PRIVATE backsight-test-support)
add_dependencies(bench-kernels backsight-cli)
# GCC 12 misreads Eigen's vector code inside PCL's GICP.
target_compile_options(bench-kernels PRIVATE -Wno-array-bounds)
