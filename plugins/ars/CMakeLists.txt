# A library of their own, so that tests and benchmarks can reach each back end.
add_library(ars-spectra STATIC anisotropic.cpp backends.cpp bessel.cpp pair_sum.cpp pair_sum_simd.cpp tiled_sum.cpp)
target_link_libraries(ars-spectra PUBLIC Backsight::engine PRIVATE hwy::hwy)
backsight_optimise(ars-spectra 2)
backsight_compile_as_one(ars-spectra)
backsight_compile_alone(pair_sum_simd.cpp)

backsight_add_plugin(ars KIND pair TITLE "Angular Radon Spectrum" SOURCES ars.cpp LIBRARIES ars-spectra)

option(BACKSIGHT_CUDA "Build the CUDA back end, if there is a toolkit" ON)
include(CheckLanguage)
if(BACKSIGHT_CUDA)
  check_language(CUDA)
endif()
if(BACKSIGHT_CUDA AND CMAKE_CUDA_COMPILER)
  # The oldest that CUDA 13 builds for; the driver compiles its intermediate code for later ones.
  set(CMAKE_CUDA_ARCHITECTURES 75 CACHE STRING "The GPUs to build for")
  enable_language(CUDA)
  # A module that is loaded on first use, with the static runtime, so that nothing else depends on CUDA.
  backsight_add_helper(cuda device_module.cu)
  target_include_directories(backsight-cuda PRIVATE "${PROJECT_SOURCE_DIR}")
  set_target_properties(backsight-cuda PROPERTIES CUDA_STANDARD 17 CUDA_COMPILER_LAUNCHER "")
endif()
