backsight_add_plugin(icp KIND pair TITLE "ICP" SOURCES icp.cpp)
