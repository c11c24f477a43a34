backsight_add_plugin(teaser KIND pair TITLE "TEASER++" SOURCES teaser.cpp)
