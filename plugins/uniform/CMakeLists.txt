backsight_add_plugin(uniform KIND sampler TITLE "Uniform sample" SOURCES uniform.cpp)
