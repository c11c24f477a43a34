backsight_add_plugin(go-icp KIND pair TITLE "Go-ICP" SOURCES go_icp.cpp problem.cpp rotation_search.cpp
                     translation_search.cpp)
