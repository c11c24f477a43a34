#pragma once

#include "plugins/ars/tiled_sum.hpp"

namespace backsight::ars {

enum class Backend : uint8_t { kFastest, kProjection, kVector, kScalar, kCuda };

/// A GPU that has got the reference's answer, or why there is none.
struct Device {
  TileRunner* run = nullptr;
  std::string problem{};
};

Device checked_device(TileRunner& run);
/// Checked on first use.
const Device& cuda_device();

/// The largest difference of two spectra, as a share of the reference's largest harmonic.
double difference_of(const Spectrum& found, const Spectrum& reference);

struct BackendRun {
  Spectrum spectrum;
  /// A sentence on which back end ran, and why if it is not the one asked for.
  std::string note;
};

/// `device` is asked only for `kCuda`. If that fails, the processor takes over.
BackendRun isotropic_spectrum(Backend backend, PlanSpan points, double sigma, int order,
                              const Progress& progress = {},
                              const std::function<Device()>& device = cuda_device);

}  // namespace backsight::ars
