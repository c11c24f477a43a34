backsight_add_plugin(wall-planes KIND pair TITLE "Wall planes"
                     SOURCES wall_planes.cpp explain.cpp headings.cpp height_vote.cpp lengths.cpp
                             level_icp.cpp levelling.cpp msac.cpp placements.cpp planes.cpp ranking.cpp
                             station.cpp wall_offsets.cpp)
