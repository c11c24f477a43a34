find_path(HNSWLIB_INCLUDE_DIR hnswlib/hnswlib.h REQUIRED)
backsight_add_plugin(figra KIND pair TITLE "FIGRA" SOURCES figra.cpp hnsw_matching.cpp)
target_include_directories(plugin-figra SYSTEM PRIVATE "${HNSWLIB_INCLUDE_DIR}")
if(BACKSIGHT_SANITIZERS)
  # hnswlib packs its records, and copies their labels through pointers that are not aligned.
  set_source_files_properties(hnsw_matching.cpp PROPERTIES
    COMPILE_OPTIONS -fno-sanitize=alignment SKIP_PRECOMPILE_HEADERS ON SKIP_UNITY_BUILD_INCLUSION ON)
endif()
