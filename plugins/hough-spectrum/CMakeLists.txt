backsight_add_plugin(hough-spectrum KIND pair TITLE "Hough spectrum" SOURCES hough_spectrum.cpp)
