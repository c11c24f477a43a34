#include "plugins/ars/backends.hpp"

#include <fmt/format.h>

#include "engine/core/installation.hpp"
#include "engine/core/random.hpp"
#include "plugins/ars/pair_sum.hpp"

namespace backsight::ars {

double difference_of(const Spectrum& found, const Spectrum& reference) {
  double largest = reference.size() > 1 ? 0 : std::abs(reference[0]);
  double difference = 0;
  for (size_t k = 0; k < reference.size(); ++k) {
    if (k > 0) largest = std::max(largest, std::abs(reference[k]));
    if (!std::isfinite(std::abs(found[k]))) return std::numeric_limits<double>::infinity();
    difference = std::max(difference, std::abs(found[k] - reference[k]));
  }
  return difference / (largest > 0 ? largest : std::max(1e-300, std::abs(reference[0])));
}

Device checked_device(TileRunner& run) {
  // Two whole tiles and a ragged one each way, in two chunks.
  Random random(1);
  PlanPoints points(2 * kTileSide + 37);
  for (PlanPoint& point : points)
    point = Eigen::Vector2d(random.uniform(0, 9), random.normal(0.5)).cast<float>();
  try {
    const double difference =
        difference_of(tiled_spectrum(run, points, 0.05, 32, {}, 4), scalar_spectrum(points, 0.05, 32));
    if (difference < 1e-3) return {&run};
    return {nullptr, fmt::format("in a test its result was off by {:.2g}", difference)};
  } catch (const DeviceError& error) {
    return {nullptr, error.what()};
  }
}

const Device& cuda_device() {
  static const Device kDevice = [] {
    try {
      return checked_device(*reinterpret_cast<TileRunner*>(helper_function("cuda", "backsight_run_tiles")));
    } catch (const InputError&) {
      return Device{nullptr, "this build has no CUDA module"};
    }
  }();
  return kDevice;
}

BackendRun isotropic_spectrum(Backend backend, PlanSpan points, double sigma, int order,
                              const Progress& progress, const std::function<Device()>& device) {
  std::string notice;
  if (backend == Backend::kCuda) {
    try {
      const Device found = device();
      if (found.run == nullptr) throw DeviceError(found.problem);
      return {tiled_spectrum(*found.run, points, sigma, order, progress), "Back end: the pair sum on CUDA."};
    } catch (const DeviceError& error) {
      notice = fmt::format(" CUDA could not be used: {}.", error.what());
    }
  }
  if (backend == Backend::kScalar)
    return {scalar_spectrum(points, sigma, order, progress), "Back end: the scalar pair sum."};
  // The projection's work grows with the square of the cloud's size in sigmas, and the sum's with that of its
  // points.
  const bool is_sparse =
      bounds_of(points).diagonal().norm() / sigma > 2000 + 2.0 * static_cast<double>(points.size());
  if (backend == Backend::kProjection || (backend == Backend::kFastest && !is_sparse))
    return {spectrum_by_projection(points, sigma, order, progress), "Back end: the projection."};
  return {vector_spectrum(points, sigma, order, progress), "Back end: the vector pair sum." + notice};
}

}  // namespace backsight::ars
