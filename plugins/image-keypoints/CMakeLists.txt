backsight_add_plugin(image-keypoints KIND sampler TITLE "Image keypoints" SOURCES image_keypoints.cpp)
target_compile_options(plugin-image-keypoints PRIVATE $<$<CONFIG:Release>:-O2>)
