add_library(backsight-test-support STATIC)
backsight_add_unit(backsight-test-support support support)
target_link_libraries(backsight-test-support PUBLIC Backsight::engine Qt6::Test Backsight::pcl)
target_compile_options(backsight-test-support PRIVATE $<$<CONFIG:Release>:-O1>)
# The console's main must be left out where there is another, and so must the peer.
backsight_compile_alone(support/console_main.cpp support/pcl_peer.cpp)
target_compile_definitions(backsight-test-support PUBLIC QT_NO_KEYWORDS)
target_compile_definitions(backsight-test-support PUBLIC BACKSIGHT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

# Few executables, since build time is scarce; one CTest test for each *_test.cpp in their folders.
function(backsight_add_tests target)
  cmake_parse_arguments(PARSE_ARGV 1 TESTS "" "" "FOLDERS;LIBRARIES;LAUNCHER")
  add_executable(${target})
  foreach(folder IN LISTS TESTS_FOLDERS)
    backsight_add_unit(${target} ${folder} ${folder})
  endforeach()
  backsight_sources(sources ${TESTS_FOLDERS})
  target_link_libraries(${target} PRIVATE backsight-test-support ${TESTS_LIBRARIES})
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-Og>)
  if(target STREQUAL test-console)
    target_precompile_headers(${target} PRIVATE <QTest> <nlohmann/json.hpp> "${PROJECT_SOURCE_DIR}/packaging/precompiled/engine.hpp")
  endif()
  backsight_use_moc(${target})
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

backsight_add_tests(test-console FOLDERS cli engine plugins real LIBRARIES ars-spectra line-steps hwy::hwy)
backsight_add_tests(test-gui FOLDERS gui LIBRARIES backsight-desktop
  LAUNCHER xvfb-run --auto-servernum "--server-args=-screen 0 1600x1000x24")

add_dependencies(test-gui backsight)
add_test(NAME gui/wayland COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/gui/under_wayland.sh"
  $<TARGET_FILE:test-gui> files_window_test a_model_is_drawn_by_its_faces)

# Apart from the rest, so that TSan's build needs none of the engine: it cannot see into Debian's oneTBB.
add_executable(test-jobs jobs/job_queue_test.cpp support/console_main.cpp support/runner.cpp ../app/desktop/shell/job_queue.cpp)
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
  add_test(NAME promises/installed_kit COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/promises/installed_kit.sh" "${PROJECT_BINARY_DIR}" "${kit}")
  set_tests_properties(promises/installed_kit PROPERTIES FIXTURES_SETUP example)
  set_tests_properties(gui/kit_window PROPERTIES
    FIXTURES_REQUIRED example ENVIRONMENT "BACKSIGHT_PLUGIN_PATH=${kit}/home/lib/backsight/plugins")
endif()

# A module as release 0.1 built them.
add_library(qt-module MODULE promises/qt_module.cpp)
target_link_libraries(qt-module PRIVATE Qt6::Core)
target_compile_options(qt-module PRIVATE -O0)
set_target_properties(qt-module PROPERTIES AUTOMOC ON PREFIX "" LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/old-modules")
add_dependencies(test-console qt-module)

add_test(NAME promises/command_line
  COMMAND /usr/bin/python3 -B "${CMAKE_CURRENT_SOURCE_DIR}/promises/command_line.py" $<TARGET_FILE:backsight-cli>)

add_test(NAME cli/processes
  COMMAND /usr/bin/python3 -B "${CMAKE_CURRENT_SOURCE_DIR}/cli/processes.py" $<TARGET_FILE:backsight-cli>)

# `./dev test` makes this Python, with pye57, laspy, Open3D, KISS-Matcher and rosbags.
set(test_python "${PROJECT_SOURCE_DIR}/build/test/bin/python")
foreach(name other_readers outside_examples ros_bags)
  add_test(NAME interop/${name} COMMAND sh -c "[ -x \"$0\" ] || exit 77 && exec \"$0\" -B \"$@\""
    "${test_python}" "${CMAKE_CURRENT_SOURCE_DIR}/interop/${name}.py" $<TARGET_FILE:backsight-cli>)
  set_tests_properties(interop/${name} PROPERTIES SKIP_RETURN_CODE 77)
endforeach()

# Python cannot load a module that has a sanitizer.
if(NOT BACKSIGHT_SANITIZERS)
  foreach(name module three_d_match)
    add_test(NAME python/${name}
      COMMAND "${Python3_EXECUTABLE}" -B "${CMAKE_CURRENT_SOURCE_DIR}/python/${name}_test.py" $<TARGET_FILE:backsight-cli>)
    set_tests_properties(python/${name} PROPERTIES
      ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python:${CMAKE_CURRENT_SOURCE_DIR}/bench")
  endforeach()
  add_test(NAME promises/python_module
    COMMAND "${Python3_EXECUTABLE}" -B "${CMAKE_CURRENT_SOURCE_DIR}/promises/python_module.py" $<TARGET_FILE:backsight-cli>)
  set_tests_properties(promises/python_module PROPERTIES ENVIRONMENT "PYTHONPATH=${PROJECT_BINARY_DIR}/python")
  add_test(NAME python/wheel COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/python/wheel.sh" "${PROJECT_BINARY_DIR}")
endif()

# Listed here so that clang-tidy reads them, and they cannot fall behind; tests/fuzz builds the real fuzzers.
add_library(fuzz-target OBJECT EXCLUDE_FROM_ALL fuzz/fuzz_parser.cpp)
add_library(examples OBJECT EXCLUDE_FROM_ALL ../examples/centroids/centroids.cpp ../examples/headings/headings.cpp
  ../examples/program/register_scans.cpp promises/client/client.cpp promises/client/public_client.cpp)
add_executable(bench-load EXCLUDE_FROM_ALL bench/load.cpp)
add_executable(bench-methods EXCLUDE_FROM_ALL bench/methods.cpp)
target_link_libraries(bench-methods PRIVATE backsight-test-support ars-spectra)
add_dependencies(bench-methods backsight-cli)
add_executable(bench-window EXCLUDE_FROM_ALL bench/window.cpp)
target_link_libraries(bench-window PRIVATE backsight-desktop)
add_dependencies(bench-window backsight-cli)
foreach(target fuzz-target examples bench-load bench-methods bench-window)
  target_link_libraries(${target} PRIVATE Backsight::engine)
  target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O0>)
endforeach()

# The peer must be timed at its best, so it is compiled again.
add_executable(bench-kernels EXCLUDE_FROM_ALL bench/kernels.cpp support/pcl_peer.cpp)
target_link_libraries(bench-kernels PRIVATE backsight-test-support)
add_dependencies(bench-kernels backsight-cli)
# GCC 12 misreads Eigen's vector code inside PCL's GICP.
target_compile_options(bench-kernels PRIVATE -Wno-array-bounds)
