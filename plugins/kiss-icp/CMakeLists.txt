backsight_add_plugin(kiss-icp KIND odometry TITLE "KISS-ICP" SOURCES kiss_icp.cpp)
