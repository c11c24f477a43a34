#pragma once

// The work of one block of GPU threads. nvcc compiles it for the device, and the host compiler for a stand-in
// that runs the same threads in turn. Hence C++17, plain arrays, and nothing from the engine.

#include <cmath>
#include <cstdint>

#ifdef __CUDACC__
#define BACKSIGHT_ON_BOTH __host__ __device__
#else
#define BACKSIGHT_ON_BOTH
#endif

// NOLINTBEGIN(modernize-avoid-c-arrays)
namespace backsight::ars {

inline constexpr int kTileSide = 256;
inline constexpr int kHighestOrder = 64;
inline constexpr int kTableSteps = 2048;

/// The pairs i < j of points, cut into squares. A block takes a tile, and writes one row of sums.
struct TileJob {
  /// x, y, x, y and so on, in units of sigma times the root of 8: a squared distance is the Bessel argument.
  const float* points;
  int count;
  int order;
  const float* table;

  /// The real and imaginary part of each order.
  BACKSIGHT_ON_BOTH int row_size() const { return 2 * order + 2; }
  BACKSIGHT_ON_BOTH int64_t tile_count() const {
    const int64_t side = (count + kTileSide - 1) / kTileSide;
    return side * (side + 1) / 2;
  }
};

struct TilePlace {
  int64_t first;
  int64_t second;
};

/// The tiles with first <= second, numbered by second and then by first.
BACKSIGHT_ON_BOTH inline TilePlace place_of_tile(int64_t tile) {
  auto second = static_cast<int64_t>((std::sqrt(8.0 * static_cast<double>(tile) + 1) - 1) / 2);
  // The root may have been rounded across a whole number.
  if (second * (second + 1) / 2 > tile) --second;
  if ((second + 1) * (second + 2) / 2 <= tile) ++second;
  return {tile - second * (second + 1) / 2, second};
}

/// What the threads of a block share.
struct TileMemory {
  float x[kTileSide];
  float y[kTileSide];
  float sums[kTileSide];
};

/// What each has to itself.
struct ThreadSums {
  float values[2 * kHighestOrder + 2];
};

BACKSIGHT_ON_BOTH inline void add_pair(const TileJob& job, float dx, float dy, ThreadSums& sums) {
  const float squared = dx * dx + dy * dy;
  const float place = kTableSteps / std::sqrt(1 + squared);
  const auto row = static_cast<int64_t>(place);
  const float beyond = place - static_cast<float>(row);
  const float* const low = job.table + row * (job.order + 1);
  const float* const high = low + job.order + 1;
  const float scale = squared > 1e-20F ? -1 / squared : 0;
  const float step_real = scale * (dx * dx - dy * dy);
  const float step_imaginary = scale * 2 * dx * dy;
  float real = 1;
  float imaginary = 0;
  for (int64_t k = 0; k <= job.order; ++k) {
    const float weight = low[k] + beyond * (high[k] - low[k]);
    sums.values[2 * k] += weight * real;
    sums.values[2 * k + 1] += weight * imaginary;
    const float next = real * step_real - imaginary * step_imaginary;
    imaginary = real * step_imaginary + imaginary * step_real;
    real = next;
  }
}

/// `block.each(step)` has every thread do `step(thread, its sums)`, and waits for all of them.
template <class Block>
BACKSIGHT_ON_BOTH void sum_tile(const TileJob& job, int64_t tile, Block& block, TileMemory& shared,
                                float* row) {
  const TilePlace place = place_of_tile(tile);
  block.each([&](int thread, ThreadSums& /*own*/) {
    const int64_t j = place.second * kTileSide + thread;
    if (j >= job.count) return;
    shared.x[thread] = job.points[2 * j];
    shared.y[thread] = job.points[2 * j + 1];
  });
  block.each([&](int thread, ThreadSums& own) {
    for (int k = 0; k < job.row_size(); ++k) own.values[k] = 0;
    const int64_t i = place.first * kTileSide + thread;
    for (int other = 0; other < kTileSide; ++other) {
      const int64_t j = place.second * kTileSide + other;
      if (i < j && j < job.count)
        add_pair(job, shared.x[other] - job.points[2 * i], shared.y[other] - job.points[2 * i + 1], own);
    }
  });
  for (int k = 0; k < job.row_size(); ++k) {
    block.each([&](int thread, ThreadSums& own) { shared.sums[thread] = own.values[k]; });
    for (int half = kTileSide / 2; half > 0; half /= 2) {
      block.each([&](int thread, ThreadSums& /*own*/) {
        if (thread < half) shared.sums[thread] += shared.sums[thread + half];
      });
    }
    block.each([&](int thread, ThreadSums& /*own*/) {
      if (thread == 0) row[k] = shared.sums[0];
    });
  }
}

/// Runs the tiles from `first` on, and fills a row for each. Returns null, or why it could not.
using TileRunner = const char*(const TileJob& job, int64_t first, int tiles, float* rows);

}  // namespace backsight::ars
// NOLINTEND(modernize-avoid-c-arrays)
