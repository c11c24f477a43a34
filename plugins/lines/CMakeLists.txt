# A library of their own, so that tests can reach each step.
add_library(line-steps STATIC cylinder.cpp edge_agreement.cpp edge_points.cpp hough.cpp joint_search.cpp turn_fitness.cpp)
target_link_libraries(line-steps PUBLIC Backsight::engine)
backsight_optimise(line-steps 2)
backsight_compile_as_one(line-steps)

backsight_add_plugin(lines KIND pair TITLE "Line features" SOURCES lines.cpp LIBRARIES line-steps)
