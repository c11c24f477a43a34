#pragma once

#include "engine/planar/spectrum.hpp"
#include "plugins/ars/tile.hpp"

namespace backsight::ars {

class DeviceError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Does what the device does, over the same grid, one thread after the other.
TileRunner run_tiles_on_host;

/// The pair sum in tiles. They go to `run` in chunks, so that memory is bounded and a cancel is heard at any
/// size. Throws a `DeviceError` if that fails.
Spectrum tiled_spectrum(TileRunner& run, PlanSpan points, double sigma, int order,
                        const Progress& progress = {}, int tiles_in_chunk = 2048);

}  // namespace backsight::ars
