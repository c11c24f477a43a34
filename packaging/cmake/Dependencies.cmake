find_package(Eigen3 3.4 REQUIRED NO_MODULE)
find_package(TBB 2021.4 REQUIRED)
find_package(hwy REQUIRED)
find_package(fmt REQUIRED)
find_package(nlohmann_json REQUIRED)
find_package(liblzf REQUIRED)
find_package(PNG REQUIRED)
find_package(ZLIB REQUIRED)
find_package(Ceres 2.1 REQUIRED)
find_package(pugixml REQUIRED)
find_package(PROJ 9.1 REQUIRED NO_MODULE)
# For E57's checksums.
find_library(ISAL_LIBRARY isal REQUIRED)
find_library(PCAP_LIBRARY pcap REQUIRED)
find_library(ASSIMP_LIBRARY assimp REQUIRED)
find_package(yaml-cpp REQUIRED)
# For ROS bags.
add_library(Backsight::bags INTERFACE IMPORTED)
foreach(name bz2 lz4 sqlite3 zstd)
  find_library(${name}_LIBRARY ${name} REQUIRED)
  target_link_libraries(Backsight::bags INTERFACE "${${name}_LIBRARY}")
endforeach()

# Debian's OpenCV has its CMake files in a package that needs all of it, Qt 5 included.
find_path(OPENCV_INCLUDE_DIR opencv2/features2d.hpp PATH_SUFFIXES opencv4 REQUIRED)
add_library(Backsight::opencv INTERFACE IMPORTED)
target_include_directories(Backsight::opencv INTERFACE "${OPENCV_INCLUDE_DIR}")
foreach(name opencv_core opencv_imgproc opencv_features2d opencv_calib3d opencv_dnn)
  find_library(${name}_LIBRARY ${name} REQUIRED)
  target_link_libraries(Backsight::opencv INTERFACE "${${name}_LIBRARY}")
endforeach()

# Debian's, unless pip names its own.
if(NOT Python3_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python3_EXECUTABLE /usr/bin/python3)
endif()
find_package(Python3 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
set(PYBIND11_NOPYTHON ON)
find_package(pybind11 2.10 REQUIRED)

if(BACKSIGHT_PYTHON_ONLY)
  # Only to print reports as PDF.
  find_package(Qt6 6.4 QUIET COMPONENTS Gui Svg)
else()
  find_package(CLI11 REQUIRED)
  find_package(Qt6 6.4 REQUIRED COMPONENTS Core Widgets OpenGLWidgets Charts Svg Test)
  # Not GUISupportQt: Debian builds it against Qt 5.
  find_package(VTK 9 REQUIRED COMPONENTS CommonCore CommonDataModel RenderingCore RenderingOpenGL2)
endif()

# PCL's own CMake targets pull in Qt 5, whichever components are asked for.
find_path(PCL_INCLUDE_DIR pcl/point_cloud.h PATH_SUFFIXES pcl-1.13 pcl-1.14 pcl-1.15 REQUIRED)
add_library(Backsight::pcl INTERFACE IMPORTED)
target_include_directories(Backsight::pcl INTERFACE "${PCL_INCLUDE_DIR}")
foreach(name pcl_common pcl_kdtree pcl_search pcl_filters pcl_features pcl_registration lz4)
  find_library(${name}_LIBRARY ${name} REQUIRED)
  target_link_libraries(Backsight::pcl INTERFACE "${${name}_LIBRARY}")
endforeach()
target_link_libraries(Backsight::pcl INTERFACE Eigen3::Eigen)
