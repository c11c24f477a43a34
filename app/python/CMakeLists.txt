# The package is put together in build/*/python, so that PYTHONPATH can name that folder.
set(package "${PROJECT_BINARY_DIR}/python/backsight")
file(GLOB scripts CONFIGURE_DEPENDS backsight/*.py backsight/*.pyi backsight/py.typed)
file(MAKE_DIRECTORY "${package}")
foreach(script IN LISTS scripts)
  cmake_path(GET script FILENAME name)
  file(CREATE_LINK "${script}" "${package}/${name}" SYMBOLIC)
endforeach()

Python3_add_library(backsight-python MODULE WITH_SOABI files.cpp module.cpp odometry.cpp registration.cpp watch.cpp)
backsight_compile_as_one(backsight-python)
target_link_libraries(backsight-python PRIVATE Backsight::engine pybind11::headers)
target_compile_options(backsight-python PRIVATE $<$<CONFIG:Release>:-O1>)
# The engine lies in lib beside it in a wheel, and in /usr/lib/backsight in the .deb.
set_target_properties(backsight-python PROPERTIES
  OUTPUT_NAME _core
  CXX_VISIBILITY_PRESET hidden
  LIBRARY_OUTPUT_DIRECTORY "${package}"
  INSTALL_RPATH "$ORIGIN/lib;$ORIGIN/../../../backsight")
get_property(plugins GLOBAL PROPERTY BACKSIGHT_PLUGINS)
add_dependencies(backsight-python ${plugins})

install(TARGETS backsight-python LIBRARY DESTINATION lib/python3/dist-packages/backsight)
install(FILES ${scripts} DESTINATION lib/python3/dist-packages/backsight)

# What setup.py puts into a wheel: the package, with the engine and its modules inside it.
install(TARGETS backsight-python LIBRARY DESTINATION backsight COMPONENT wheel EXCLUDE_FROM_ALL)
install(FILES ${scripts} DESTINATION backsight COMPONENT wheel EXCLUDE_FROM_ALL)
list(REMOVE_ITEM plugins backsight-surf backsight-cuda)
foreach(target backsight-engine ${plugins})
  set(folder backsight/lib)
  if(target MATCHES "^plugin-")
    string(APPEND folder /plugins)
  endif()
  install(TARGETS ${target} LIBRARY DESTINATION ${folder} COMPONENT wheel EXCLUDE_FROM_ALL)
endforeach()
