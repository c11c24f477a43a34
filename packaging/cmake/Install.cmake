# What is installed, and the .deb. Plugins install themselves. SURF and the CUDA module stay out: OpenCV treats the
# one as patented, and the other holds NVIDIA's runtime.
include(CMakePackageConfigHelpers)
set(linux "${PROJECT_SOURCE_DIR}/packaging/linux")
set(generated "${PROJECT_BINARY_DIR}/share")
set(helpers backsight-adjustment backsight-gltf backsight-pdf backsight-proj backsight-vision)

set_target_properties(backsight backsight-cli PROPERTIES INSTALL_RPATH "$ORIGIN/../lib/backsight")
install(TARGETS backsight backsight-cli RUNTIME DESTINATION bin)
install(TARGETS ${helpers} LIBRARY DESTINATION lib/backsight)
install(TARGETS backsight-engine EXPORT Backsight LIBRARY DESTINATION lib/backsight INCLUDES DESTINATION include/backsight)
install(TARGETS backsight-headers EXPORT Backsight INCLUDES DESTINATION include)

install(DIRECTORY include/ DESTINATION include)
install(FILES "${BACKSIGHT_INTERFACE_HEADER}" DESTINATION include/backsight)
foreach(header IN LISTS BACKSIGHT_RELEASED_HEADERS BACKSIGHT_FORWARDING_HEADERS)
  cmake_path(GET header PARENT_PATH folder)
  if(header IN_LIST BACKSIGHT_FORWARDING_HEADERS)
    string(PREPEND header packaging/released/)
  endif()
  install(FILES "${header}" DESTINATION "include/backsight/${folder}")
endforeach()
write_basic_package_version_file("${generated}/BacksightConfigVersion.cmake" COMPATIBILITY AnyNewerVersion)
install(EXPORT Backsight FILE BacksightTargets.cmake NAMESPACE Backsight:: DESTINATION lib/cmake/Backsight)
install(FILES packaging/cmake/BacksightConfig.cmake packaging/cmake/BacksightPlugin.cmake packaging/cmake/module.cpp.in
  "${generated}/BacksightConfigVersion.cmake" DESTINATION lib/cmake/Backsight)

install(FILES "${linux}/org.backsight.Backsight.desktop" DESTINATION share/applications)
install(FILES "${linux}/org.backsight.Backsight.metainfo.xml" DESTINATION share/metainfo)
install(FILES "${linux}/mime.xml" DESTINATION share/mime/packages RENAME backsight.xml)
install(FILES resources/icons/backsight.svg DESTINATION share/icons/hicolor/scalable/apps)
install(FILES "${linux}/completion.bash" DESTINATION share/bash-completion/completions RENAME backsight-cli)
install(FILES "${linux}/completion.bash" DESTINATION share/bash-completion/completions RENAME backsight)
install(FILES README.md "${linux}/copyright" DESTINATION share/doc/backsight)
install(DIRECTORY docs examples DESTINATION share/doc/backsight PATTERN __pycache__ EXCLUDE)

set(pages "${generated}/backsight.1.gz" "${generated}/backsight-cli.1.gz")
add_custom_command(OUTPUT ${pages} DEPENDS backsight backsight-cli "${linux}/manual-pages.sh"
  COMMAND "${linux}/manual-pages.sh" "${CMAKE_RUNTIME_OUTPUT_DIRECTORY}" "${generated}" VERBATIM)
add_custom_target(manual-pages ALL DEPENDS ${pages})
install(FILES ${pages} DESTINATION share/man/man1)

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_NAME backsight)
set(CPACK_PACKAGE_DIRECTORY "${PROJECT_SOURCE_DIR}/build/package")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "registers laser scans, and says whether to trust the result")
set(CPACK_DEBIAN_PACKAGE_DESCRIPTION "A desktop workbench and a command line for registering pairs of scans, whole
station sets and the frames of a moving lidar, with no parameter to set.
It reads and writes E57, LAS, PTX, PLY, PCD and text.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS_PRIVATE_DIRS "${CMAKE_LIBRARY_OUTPUT_DIRECTORY}")
# These are loaded at run time, so no link shows them.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "fonts-dejavu-core, libgl1-mesa-dri, qt6-qpa-plugins")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "python3 (>= 3.11), python3-numpy, python3-venv, qt6-wayland")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS
  "cmake, g++, libeigen3-dev, libfmt-dev, libtbb-dev, nlohmann-json3-dev, robin-map-dev")
set(CPACK_INSTALL_DEFAULT_DIRECTORY_PERMISSIONS
  OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
include(CPack)
