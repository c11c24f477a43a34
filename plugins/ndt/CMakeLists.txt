backsight_add_plugin(ndt KIND pair TITLE "NDT" SOURCES ndt.cpp LIBRARIES Backsight::pcl)
# GCC warns wrongly about Eigen's SVD as PCL's header uses it.
target_compile_options(plugin-ndt PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)
