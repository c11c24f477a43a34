backsight_add_plugin(auto KIND pair TITLE "Automatic" SOURCES auto.cpp)
