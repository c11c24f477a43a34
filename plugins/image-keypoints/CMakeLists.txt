backsight_add_plugin(image-keypoints KIND sampler TITLE "Image keypoints" SOURCES image_keypoints.cpp)
