backsight_add_plugin(fgr KIND pair TITLE "Fast Global Registration" SOURCES fgr.cpp)
