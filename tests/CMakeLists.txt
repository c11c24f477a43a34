backsight_sources(sources support)
add_library(backsight-test-support STATIC ${sources})
target_link_libraries(backsight-test-support PUBLIC backsight-host Qt6::Test Backsight::pcl)
target_compile_options(backsight-test-support PRIVATE $<$<CONFIG:Release>:-O1>)
backsight_compile_by_folder(backsight-test-support)
# The peer must be timed at its best, and the console's main must be left out where there is another.
set_source_files_properties(support/pcl_peer.cpp PROPERTIES COMPILE_OPTIONS $<$<CONFIG:Release>:-O3>)
set_source_files_properties(support/console_main.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
target_compile_definitions(backsight-test-support PUBLIC BACKSIGHT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Few executables, since build time is scarce; one CTest test for each *_test.cpp in their folders.
function(backsight_add_tests target)
  cmake_parse_arguments(PARSE_ARGV 1 TESTS "" "" "FOLDERS;LIBRARIES;LAUNCHER")
  backsight_sources(sources ${TESTS_FOLDERS})
  add_executable(${target} ${sources})
  target_link_libraries(${target} PRIVATE backsight-test-support ${TESTS_LIBRARIES})
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-Og>)
  target_precompile_headers(${target} PRIVATE <QTest> <Eigen/Geometry> <fmt/format.h> <nlohmann/json.hpp>)
  backsight_compile_by_folder(${target})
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

backsight_add_tests(test-console FOLDERS cli engine host plugins real LIBRARIES ars-spectra line-steps hwy::hwy)
backsight_add_tests(test-gui FOLDERS gui LIBRARIES backsight-desktop
  LAUNCHER xvfb-run --auto-servernum "--server-args=-screen 0 1600x1000x24")

add_dependencies(test-gui backsight)

# Apart from the rest, so that TSan's build needs none of the engine: it cannot see into Debian's oneTBB.
add_executable(test-jobs jobs/job_queue_test.cpp support/console_main.cpp support/runner.cpp ../app/host/job_queue.cpp)
target_include_directories(test-jobs PRIVATE "${PROJECT_SOURCE_DIR}")
target_link_libraries(test-jobs PRIVATE Qt6::Test)
target_compile_options(test-jobs PRIVATE $<$<CONFIG:Release>:-Og>)
set_target_properties(test-jobs PROPERTIES AUTOMOC ON)
add_test(NAME jobs/job_queue COMMAND test-jobs job_queue_test)

if(BACKSIGHT_SANITIZERS)
  # A plugin built outside has no sanitizer.
  set_tests_properties(gui/kit_window PROPERTIES DISABLED ON)
else()
  set(kit "${PROJECT_BINARY_DIR}/kit")
  add_test(NAME kit/example COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/kit/build_example.sh" "${PROJECT_BINARY_DIR}" "${kit}")
  set_tests_properties(kit/example PROPERTIES FIXTURES_SETUP example)
  set_tests_properties(gui/kit_window PROPERTIES
    FIXTURES_REQUIRED example ENVIRONMENT "BACKSIGHT_PLUGIN_PATH=${kit}/home/lib/backsight/plugins")
endif()

# `./dev test` makes this Python, with pye57, laspy and Open3D.
set(test_python "${PROJECT_SOURCE_DIR}/build/test/bin/python")
add_test(NAME interop/other_readers COMMAND sh -c "[ -x \"$0\" ] || exit 77 && exec \"$0\" -B \"$@\""
  "${test_python}" "${CMAKE_CURRENT_SOURCE_DIR}/interop/other_readers.py" $<TARGET_FILE:backsight-cli>)
set_tests_properties(interop/other_readers PROPERTIES SKIP_RETURN_CODE 77)

# Compiled here so that it cannot fall behind, and is linted; tests/fuzz builds the real targets.
add_library(fuzz-target OBJECT fuzz/fuzz_parser.cpp)
add_library(example-plugin OBJECT EXCLUDE_FROM_ALL ../examples/centroids/centroids.cpp)
add_executable(bench-load bench/load.cpp)
add_executable(bench-methods bench/methods.cpp)
target_link_libraries(bench-methods PRIVATE backsight-test-support ars-spectra)
add_dependencies(bench-methods backsight-cli)
add_executable(bench-window bench/window.cpp)
target_link_libraries(bench-window PRIVATE backsight-desktop)
add_dependencies(bench-window backsight-cli)
foreach(target fuzz-target example-plugin bench-load bench-methods bench-window)
  target_link_libraries(${target} PRIVATE Backsight::engine)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O0>)
endforeach()

add_executable(bench-kernels bench/kernels.cpp)
target_link_libraries(bench-kernels PRIVATE backsight-test-support)
add_dependencies(bench-kernels backsight-cli)
# GCC 12 misreads Eigen's vector code inside PCL's GICP.
target_compile_options(bench-kernels PRIVATE -Wno-array-bounds)
