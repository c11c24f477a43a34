#include <cuda_runtime.h>

#include "plugins/ars/tile.hpp"

namespace backsight::ars {
namespace {

struct DeviceBlock {
  template <class Step>
  __host__ __device__ void each(const Step& step) {
#ifdef __CUDA_ARCH__
    step(static_cast<int>(threadIdx.x), own);
    __syncthreads();
#else
    static_cast<void>(step);
#endif
  }

  ThreadSums own;
};

__global__ void __launch_bounds__(kTileSide) sum_tiles(TileJob job, int64_t first, float* rows) {
  __shared__ TileMemory shared;
  DeviceBlock block;
  sum_tile(job, first + blockIdx.x, block, shared, rows + size_t{blockIdx.x} * job.row_size());
}

/// `memory` has room for the three arrays, one after the other.
cudaError_t launch(TileJob job, int64_t first, int tiles, float* rows, float* memory,
                   const size_t (&sizes)[3]) {
  float* const table = memory + sizes[0];
  float* const sums = table + sizes[1];
  cudaError_t error = cudaMemcpy(memory, job.points, sizes[0] * sizeof(float), cudaMemcpyHostToDevice);
  if (error != cudaSuccess) return error;
  error = cudaMemcpy(table, job.table, sizes[1] * sizeof(float), cudaMemcpyHostToDevice);
  if (error != cudaSuccess) return error;
  job.points = memory;
  job.table = table;
  sum_tiles<<<tiles, kTileSide>>>(job, first, sums);
  error = cudaGetLastError();
  if (error != cudaSuccess) return error;
  // The copy waits for the kernel, and reports what went wrong in it.
  return cudaMemcpy(rows, sums, sizes[2] * sizeof(float), cudaMemcpyDeviceToHost);
}

/// Without any driver, the runtime says that the driver is too old.
const char* cause_of(cudaError_t error) {
  int driver = 0;
  if (error == cudaErrorStubLibrary || (cudaDriverGetVersion(&driver) == cudaSuccess && driver == 0))
    return "there is no NVIDIA GPU, or its driver is not installed";
  if (error == cudaErrorNoDevice) return "there is no NVIDIA GPU";
  if (error == cudaErrorInsufficientDriver || error == cudaErrorUnsupportedPtxVersion)
    return "the NVIDIA driver is older than the CUDA toolkit of this build";
  if (error == cudaErrorNoKernelImageForDevice) return "the GPU is older than those that this build is for";
  return cudaGetErrorString(error);
}

}  // namespace

extern "C" TileRunner backsight_run_tiles;

const char* backsight_run_tiles(const TileJob& job, int64_t first, int tiles, float* rows) {
  const size_t sizes[3] = {size_t{2} * job.count, size_t{kTableSteps + 2} * (job.order + 1),
                           static_cast<size_t>(tiles) * job.row_size()};
  float* memory = nullptr;
  cudaError_t error = cudaMalloc(&memory, (sizes[0] + sizes[1] + sizes[2]) * sizeof(float));
  if (error != cudaSuccess) return cause_of(error);
  error = launch(job, first, tiles, rows, memory, sizes);
  const cudaError_t freed = cudaFree(memory);
  if (error == cudaSuccess) error = freed;
  return error == cudaSuccess ? nullptr : cause_of(error);
}

}  // namespace backsight::ars
