#include "engine/search/relief_search.hpp"

#include <fftw3.h>

#include <complex>

#include "engine/core/parallel.hpp"
#include "engine/core/statistics.hpp"
#include "engine/search/limits.hpp"

namespace backsight {
namespace {

/// Cells along a side of the maps, which wrap round. Both scans fit in side by side.
constexpr int kMapSide = 128;
constexpr float kNoHeight = -std::numeric_limits<float>::infinity();
using ComplexMap = std::vector<std::complex<float>, Eigen::aligned_allocator<std::complex<float>>>;

size_t map_index(int x, int y) {
  return static_cast<size_t>(y & (kMapSide - 1)) * kMapSide + (x & (kMapSide - 1));
}

/// Without the standard's care for infinities, which costs a call.
std::complex<float> times(std::complex<float> a, std::complex<float> b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

/// The highest point over each cell, about the scan's middle.
std::vector<float> top_heights(PointSpan points, const Point& middle, double heading, float cell) {
  const Eigen::Matrix2f turn = Eigen::Rotation2Df(static_cast<float>(heading)).toRotationMatrix() / cell;
  std::vector<float> heights(size_t{kMapSide} * kMapSide, kNoHeight);
  for (const Point& point : points) {
    const Eigen::Vector2f place = turn * (point - middle).head<2>();
    if (place.squaredNorm() > kMapSide * kMapSide / 4.0F) continue;
    float& height = heights[map_index(floor_to_int(place.x()), floor_to_int(place.y()))];
    height = std::max(height, point.z());
  }
  return heights;
}

/// The real part is how each cell stands out from those around it, bounded so that one tower counts like one
/// tree. The imaginary part marks the cells that have points.
ComplexMap relief_of(const std::vector<float>& heights, float cell) {
  constexpr int kAround = 2;
  ComplexMap relief(heights.size());
  for (int y = 0; y < kMapSide; ++y) {
    for (int x = 0; x < kMapSide; ++x) {
      const float own = heights[map_index(x, y)];
      if (own == kNoHeight) continue;
      float above = 0;
      for (int i = 0; i < (2 * kAround + 1) * (2 * kAround + 1); ++i) {
        const float other =
            heights[map_index(x + i % (2 * kAround + 1) - kAround, y + i / (2 * kAround + 1) - kAround)];
        if (other != kNoHeight) above += std::clamp((own - other) / cell, -1.0F, 1.0F);
      }
      relief[map_index(x, y)] = {above / (2 * kAround * kAround * kAround), 1};
    }
  }
  return relief;
}

/// Applied twice it gives the map back, mirrored.
ComplexMap fourier_transform(ComplexMap map) {
  auto* const cells = reinterpret_cast<fftwf_complex*>(map.data());
  // Estimated, since a measured plan may differ between runs, and its last digits with it.
  static auto* const kPlan = fftwf_plan_dft_2d(kMapSide, kMapSide, cells, cells, FFTW_FORWARD, FFTW_ESTIMATE);
  fftwf_execute_dft(kPlan, cells, cells);
  return map;
}

/// The transform of a map that is turned half round, about the corner of its first cell.
ComplexMap half_turned(const ComplexMap& transform) {
  static const ComplexMap kPhases = [] {
    ComplexMap phases(kMapSide);
    for (int i = 0; i < kMapSide; ++i)
      phases[i] = std::polar(1.0F, static_cast<float>(to_radians(360.0 * i / kMapSide)));
    return phases;
  }();
  ComplexMap turned(transform.size());
  for (int y = 0; y < kMapSide; ++y) {
    for (int x = 0; x < kMapSide; ++x)
      turned[map_index(x, y)] = times(transform[map_index(-x, -y)], kPhases[map_index(x + y, 0)]);
  }
  return turned;
}

struct ReliefPeak {
  float strength = 0;
  Eigen::Vector2i shift = Eigen::Vector2i::Zero();
};

/// Both correlations, of the reliefs and of the marks, come from one transform, since each map is real.
ReliefPeak best_shift(const ComplexMap& source, const ComplexMap& target) {
  ComplexMap products(source.size());
  for (int y = 0; y < kMapSide; ++y) {
    for (int x = 0; x < kMapSide; ++x) {
      const size_t here = map_index(x, y);
      const size_t mirrored = map_index(-x, -y);
      const auto part = [&](const ComplexMap& map, float sign) {
        return map[here] + sign * std::conj(map[mirrored]);
      };
      const std::complex<float> marks = times(part(source, -1), std::conj(part(target, -1)));
      products[here] =
          times(part(source, 1), std::conj(part(target, 1))) + std::complex(-marks.imag(), marks.real());
    }
  }
  const ComplexMap sums = fourier_transform(std::move(products));
  const float scale = 1 / (4.0F * kMapSide * kMapSide);
  ReliefPeak best;
  for (int i = 0; i < kMapSide * kMapSide; ++i) {
    const float strength = scale * sums[i].real() /
                           std::sqrt(std::max(0.0F, scale * sums[i].imag()) + kReliefLimits.least_cells);
    const auto centred = [](int cells) { return (cells + kMapSide / 2) % kMapSide - kMapSide / 2; };
    if (strength > best.strength) best = {strength, {centred(i % kMapSide), centred(i / kMapSide)}};
  }
  return best;
}

float median_rise(const std::vector<float>& source, const std::vector<float>& target,
                  const Eigen::Vector2i& shift) {
  std::vector<float> rises;
  for (int i = 0; i < kMapSide * kMapSide; ++i) {
    const float rise = target[map_index(i % kMapSide + shift.x(), i / kMapSide + shift.y())] - source[i];
    if (std::isfinite(rise)) rises.push_back(rise);
  }
  return rises.empty() ? 0 : quantile(rises, 0.5);
}

}  // namespace

bool have_relief(const LevelPair& levels, double metres_per_unit) {
  const auto is_under_ceiling = [](const Level& level) {
    const SurfaceSpan surface = level.surface();
    const auto ceiling = std::ranges::count_if(
        surface.normals, [](const Point& normal) { return normal.z() < -kReliefLimits.ceiling_normal; });
    return static_cast<double>(ceiling) > kReliefLimits.most_ceiling * static_cast<double>(surface.size());
  };
  if (levels.has_signed_normals() && is_under_ceiling(levels.source) && is_under_ceiling(levels.target))
    return false;
  return std::ranges::all_of(std::array{&levels.source, &levels.target}, [&](const Level* level) {
    const Eigen::Matrix3d& covariance = level->spread().covariance;
    return covariance(2, 2) < kReliefLimits.tallest * covariance.trace() &&
           level->spread().radius() * metres_per_unit > kReliefLimits.least_radius;
  });
}

std::vector<Pose> relief_proposals(const LevelPair& levels, size_t count, const Progress& progress) {
  const Eigen::AlignedBox3f source_box = trimmed_bounds(levels.source.centroids(), 0.01);
  const Eigen::AlignedBox3f target_box = trimmed_bounds(levels.target.centroids(), 0.01);
  const float cell =
      std::max(levels.voxel(), (source_box.sizes().head<2>().norm() + target_box.sizes().head<2>().norm()) /
                                   (1.1F * kMapSide));
  const auto source_heights = [&](double heading) {
    return top_heights(levels.source.centroids(), source_box.center(), heading, cell);
  };
  const auto heading_at = [](size_t step) {
    return to_radians(360.0 * static_cast<double>(step) / kReliefLimits.headings);
  };
  const std::vector<float> target_heights =
      top_heights(levels.target.centroids(), target_box.center(), 0, cell);
  const ComplexMap target = fourier_transform(relief_of(target_heights, cell));

  std::vector<ReliefPeak> peaks(kReliefLimits.headings);
  const size_t half = peaks.size() / 2;
  for_each_index(half, 4, [&](size_t i) {
    progress.throw_if_cancelled();
    const ComplexMap source = fourier_transform(relief_of(source_heights(heading_at(i)), cell));
    peaks[i] = best_shift(source, target);
    peaks[half + i] = best_shift(half_turned(source), target);
  });
  std::vector<float> strengths(peaks.size());
  for (size_t i = 0; i < peaks.size(); ++i) {
    const float beside = std::max(peaks[(i + 1) % peaks.size()].strength,
                                  peaks[(i + peaks.size() - 1) % peaks.size()].strength);
    strengths[i] = peaks[i].strength >= beside ? peaks[i].strength : 0;
  }
  std::vector<Pose> poses;
  for (const uint32_t i : highest(strengths, count)) {
    Eigen::Vector3d to;
    to << (target_box.center().head<2>() + cell * peaks[i].shift.cast<float>()).cast<double>(),
        median_rise(source_heights(heading_at(i)), target_heights, peaks[i].shift);
    poses.push_back(translation_by(to) * turn_about_z(heading_at(i)) *
                    translation_by({-source_box.center().x(), -source_box.center().y(), 0}));
  }
  return poses;
}

}  // namespace backsight
