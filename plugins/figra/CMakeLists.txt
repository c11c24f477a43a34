find_path(HNSWLIB_INCLUDE_DIR hnswlib/hnswlib.h REQUIRED)
backsight_add_plugin(figra KIND pair TITLE "FIGRA" SOURCES figra.cpp hnsw_matching.cpp)
target_include_directories(plugin-figra SYSTEM PRIVATE "${HNSWLIB_INCLUDE_DIR}")
