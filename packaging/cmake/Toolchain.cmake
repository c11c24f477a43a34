set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib/backsight")
set(CMAKE_BUILD_RPATH_USE_ORIGIN ON)
set(CMAKE_OPTIMIZE_DEPENDENCIES ON)
set(CMAKE_AUTOGEN_ORIGIN_DEPENDS OFF)
set(CMAKE_LINK_DEPENDS_NO_SHARED ON)

# No -march flag: Highway picks the instruction set at run time, and Eigen's alignment has to match
# the one that Debian's PCL was built with.
add_compile_options(-Wall -Wextra -Wshadow -Wnon-virtual-dtor -fno-math-errno -fno-semantic-interposition)
# GCC otherwise spends a fifth of its time collecting the garbage of Eigen's templates. The size is in kilobytes.
add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:--param=ggc-min-heapsize=1500000>)
add_link_options(LINKER:--as-needed LINKER:-z,relro)

set(BACKSIGHT_SANITIZERS "" CACHE STRING "As for -fsanitize; needs Clang")
if(BACKSIGHT_SANITIZERS)
  add_compile_options(-fsanitize=${BACKSIGHT_SANITIZERS} -fno-sanitize-recover=all -O1 -gline-tables-only)
  add_link_options(-fsanitize=${BACKSIGHT_SANITIZERS})
  # Eigen's own assertions would triple the build. Debian's Highway has no AVX-512 code that this Clang takes.
  add_compile_definitions(BACKSIGHT_SANITIZED _GLIBCXX_ASSERTIONS EIGEN_NO_DEBUG "HWY_DISABLED_TARGETS=(HWY_AVX3|HWY_AVX3_DL|HWY_SSE4|HWY_SSSE3)")
endif()

find_program(CCACHE ccache)
if(CCACHE)
  # In depend mode a miss does not run the preprocessor twice.
  set(CMAKE_CXX_COMPILER_LAUNCHER
      "${CMAKE_COMMAND}" -E env CCACHE_DEPEND=1 CCACHE_SLOPPINESS=pch_defines,time_macros,include_file_mtime,include_file_ctime
      "${CCACHE}")
endif()
find_program(MOLD mold)
if(MOLD)
  add_link_options(-fuse-ld=mold)
endif()

# The LAZ codec's few lines of Python travel inside the library.
function(backsight_embed_laz_codec target)
  set(script "${PROJECT_SOURCE_DIR}/engine/io/formats/las/laz_codec.py")
  set(list "${PROJECT_SOURCE_DIR}/packaging/laz-requirements.txt")
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${script}" "${list}")
  file(READ "${script}" laz_codec)
  file(READ "${list}" requirements)
  file(CONFIGURE OUTPUT generated/laz_codec_source.hpp @ONLY
       CONTENT "inline constexpr const char* kLazCodecSource = R\"py(@laz_codec@)py\";
inline constexpr const char* kLazCodecRequirements = R\"pip(@requirements@)pip\";\n")
  target_include_directories(${target} SYSTEM PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/generated")
endfunction()

# A module that the engine loads when it first needs it; see engine/core/installation.hpp.
function(backsight_add_helper name)
  add_library(backsight-${name} MODULE ${ARGN})
  set_property(GLOBAL APPEND PROPERTY BACKSIGHT_PLUGINS backsight-${name})
  set_target_properties(backsight-${name} PROPERTIES PREFIX "" OUTPUT_NAME ${name} INSTALL_RPATH "$ORIGIN")
endfunction()
