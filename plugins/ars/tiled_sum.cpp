#include "plugins/ars/tiled_sum.hpp"

#include "engine/core/parallel.hpp"
#include "plugins/ars/bessel.hpp"
#include "plugins/ars/pair_sum.hpp"

namespace backsight::ars {
namespace {

class HostBlock {
 public:
  /// Memory starts as rubbish, as on a device.
  HostBlock() {
    for (ThreadSums& each : sums_) std::ranges::fill(each.values, NAN);
    for (auto* array : {&shared.x, &shared.y, &shared.sums}) std::ranges::fill(*array, NAN);
  }

  /// Forwards and backwards in turn, so that a step which leans on the order of its threads goes wrong.
  template <class Step>
  void each(const Step& step) {
    runs_backwards_ = !runs_backwards_;
    for (int i = 0; i < kTileSide; ++i) {
      const int thread = runs_backwards_ ? kTileSide - 1 - i : i;
      step(thread, sums_[thread]);
    }
  }

  TileMemory shared{};

 private:
  std::vector<ThreadSums> sums_{kTileSide};
  bool runs_backwards_ = false;
};

}  // namespace

const char* run_tiles_on_host(const TileJob& job, int64_t first, int tiles, float* rows) {
  for_each_index(tiles, 1, [&](size_t tile) {
    HostBlock block;
    sum_tile(job, first + static_cast<int64_t>(tile), block, block.shared, rows + tile * job.row_size());
  });
  return nullptr;
}

Spectrum tiled_spectrum(TileRunner& run, PlanSpan points, double sigma, int order, const Progress& progress,
                        int tiles_in_chunk) {
  const PlanPoints scaled = in_bessel_units(points, sigma);
  const std::vector<float> table = bessel_table(order);
  const TileJob job{scaled.empty() ? nullptr : scaled.front().data(), static_cast<int>(scaled.size()), order,
                    table.data()};
  std::vector<double> sums(job.row_size());
  for (int64_t first = 0; first < job.tile_count(); first += tiles_in_chunk) {
    progress.throw_if_cancelled();
    const auto tiles = static_cast<int>(std::min<int64_t>(tiles_in_chunk, job.tile_count() - first));
    std::vector<float> rows(tiles * sums.size());
    if (const char* const error = run(job, first, tiles, rows.data())) throw DeviceError(error);
    for (size_t i = 0; i < rows.size(); ++i) sums[i % sums.size()] += rows[i];
  }
  return from_pair_sums(sums, points.size(), sigma);
}

}  // namespace backsight::ars
