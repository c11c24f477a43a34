backsight_add_plugin(ndt-odometry KIND odometry TITLE "NDT odometry" SOURCES ndt_odometry.cpp)
