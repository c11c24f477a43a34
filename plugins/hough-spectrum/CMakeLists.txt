backsight_add_plugin(hough-spectrum KIND pair TITLE "Hough spectrum" SOURCES hough_spectrum.cpp)
target_compile_options(plugin-hough-spectrum PRIVATE $<$<CONFIG:Release>:-O2>)
