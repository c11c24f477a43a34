#include "engine/prepare/viewpoint.hpp"

#include "engine/core/random.hpp"
#include "engine/prepare/cube_map.hpp"
#include "engine/prepare/sight_lines.hpp"

namespace backsight {
namespace {

constexpr size_t kFewRays = 256;
constexpr size_t kManyRays = 512;

// Shares of the surface that seem hidden from the true scanner position: through the discs' own size, and at
// most, as when a depth camera moved a little while it recorded.
constexpr float kHiddenByRounding = 0.025F;
constexpr float kHiddenInOneView = 0.08F;

/// What a perfect fit of the density is worth, in hidden share.
constexpr float kDensityWeight = 0.3F;
/// A gain in that fit, a correlation, beyond what chance gives.
constexpr float kClearlyBetterFit = 0.15F;
/// What a position must gain to displace a more natural one.
constexpr float kBenefitOfDoubt = 0.06F;

struct Guess {
  Point eye;
  float cost = std::numeric_limits<float>::infinity();
};

float cost_of(const SightLines& lines, const Point& eye, size_t rays, float enough = 1) {
  const float fit = std::max(0.0F, lines.density_fit(eye, 2 * rays));
  const float misfit = kDensityWeight * (1 - fit * fit);
  return misfit + lines.hidden_from(eye, rays, enough - misfit);
}

/// Compass search: try a step along each axis, and halve the step when none helps.
Guess descend(const SightLines& lines, const Point& start, float step, float last_step, size_t rays,
              const Progress& progress) {
  constexpr int kMostRounds = 24;
  Guess best{start, cost_of(lines, start, rays)};
  for (int round = 0; round < kMostRounds && step >= last_step; ++round) {
    progress.throw_if_cancelled();
    const float before = best.cost;
    for (int axis = 0; axis < 3; ++axis) {
      for (const float signed_step : {step, -step}) {
        const Point eye = best.eye + signed_step * Point::Unit(axis);
        const float cost = cost_of(lines, eye, rays, best.cost);
        if (cost >= best.cost) continue;
        best = {eye, cost};
        break;
      }
    }
    if (best.cost > before - 0.001F) step /= 2;
  }
  return best;
}

/// A tripod stands amid its densest points.
Point likeliest_eye_inside(const SightLines& lines, PointSpan sample, size_t rays) {
  Points eyes = {trimmed_bounds(sample, 0.5).center(), lines.bounds().center()};
  Random random(1);
  const auto any_point = [&] { return sample[random.below(sample.size())]; };
  while (eyes.size() < 32) {
    const Point first = any_point();
    eyes.emplace_back((first + any_point() + eyes[0]) / 3);
  }
  Guess best{eyes[0]};
  for (const Point& eye : eyes) {
    if (const float cost = cost_of(lines, eye, rays, best.cost); cost < best.cost) best = {eye, cost};
  }
  return best.eye;
}

/// From afar a shell looks the same from the front and from behind. Things scanned from afar are mostly
/// convex.
Point likeliest_eye_outside(const SightLines& lines) {
  const Point offset = 2 * lines.bounds().diagonal().norm() * lines.facing_axis();
  const Point centre = lines.bounds().center();
  return lines.looks_convex(centre + offset) ? (centre + offset).eval() : centre - offset;
}

Guess search_eye(const SightLines& lines, PointSpan sample, float voxel, const Progress& progress) {
  const auto stride_at = [&](const Point& eye) {
    return 4 * voxel + lines.bounds().exteriorDistance(eye) / 4;
  };
  const auto descend_from = [&](const Point& start) {
    return descend(lines, start, stride_at(start), stride_at(start) / 4, kFewRays, progress);
  };
  std::array<Guess, 2> guesses;
  guesses[1] = descend_from(likeliest_eye_outside(lines));
  // Nothing hidden, and a density that follows the incidence: an object, and no need to look inside it.
  if (lines.hidden_from(guesses[1].eye, kManyRays) < kHiddenByRounding &&
      lines.density_fit(guesses[1].eye, kManyRays) >
          std::max(0.3F,
                   lines.density_fit(trimmed_bounds(sample, 0.5).center(), kManyRays) + kClearlyBetterFit))
    return guesses[1];
  guesses[0] = descend_from(likeliest_eye_inside(lines, sample, kFewRays));
  // A search from inside that has left the scan may have ended up behind it.
  const bool has_left =
      lines.bounds().exteriorDistance(guesses[0].eye) > lines.bounds().diagonal().norm() / 8;
  const bool is_inside_better = cost_of(lines, guesses[0].eye, kManyRays) + (has_left ? kBenefitOfDoubt : 0) <
                                cost_of(lines, guesses[1].eye, kManyRays);
  const Point& rough = guesses[is_inside_better ? 0 : 1].eye;
  return descend(lines, rough, stride_at(rough) / 4, stride_at(rough) / 8, kManyRays, progress);
}

/// The share of places that lie far behind some return. Too crude to find a scanner by, but it sees walls
/// that are too small for discs, and so tells a merged building from one view.
float share_in_shadow(PointSpan sample, PointSpan places, const Point& eye, float voxel) {
  CubeMap<float> nearest(64, std::numeric_limits<float>::infinity());
  for (const Point& point : spread_sample(sample, 8000))
    nearest.cover_with_least(point - eye, voxel / 8, (point - eye).norm());
  const auto is_shaded = [&](const Point& place) {
    return (place - eye).norm() > 2 * (nearest.at(place - eye) + voxel);
  };
  return static_cast<float>(std::count_if(places.begin(), places.end(), is_shaded)) /
         static_cast<float>(std::max<size_t>(1, places.size()));
}

/// Ground hides as little from below as from the air, and no scanner stands deep under a large site.
bool is_underground(const Point& eye, const Eigen::AlignedBox3f& bounds, double metres_per_unit) {
  constexpr double kLargeMetres = 20;
  const float size = bounds.diagonal().norm();
  return size * metres_per_unit > kLargeMetres && eye.z() < bounds.min().z() - size / 2;
}

Viewpoint best_single_view(const Scan& scan, const SightLines& lines, PointSpan sample, float voxel,
                           const Progress& progress) {
  constexpr size_t kRays = 1024;
  const Point stated = (scan.scanner.value_or(Eigen::Vector3d::Zero()) - scan.origin).cast<float>();
  const bool is_in_reach = lines.bounds().exteriorDistance(stated) <=
                           (scan.scanner ? 1000 : 10) * lines.bounds().diagonal().norm();
  const float hidden = is_in_reach ? lines.hidden_from(stated, kRays) : 1;
  // A grid is one sweep of one scanner, however much foliage and glass seem to hide.
  if (scan.grid && scan.scanner && hidden < 4 * kHiddenInOneView)
    return {stated, Viewpoint::Basis::kKnown, hidden};
  if (hidden < kHiddenInOneView) {
    // Little is hidden from behind a shell either, or from anywhere in an empty hall; density tells those
    // apart.
    const float elsewhere = std::max(lines.density_fit(likeliest_eye_outside(lines), kRays),
                                     lines.density_fit(trimmed_bounds(sample, 0.5).center(), kRays));
    if (elsewhere < std::max(0.1F, lines.density_fit(stated, kRays)) + kClearlyBetterFit)
      return {stated, Viewpoint::Basis::kKnown, hidden};
  }

  const Guess best = search_eye(lines, sample, voxel, progress);
  if (is_in_reach && cost_of(lines, stated, kRays) < best.cost + kBenefitOfDoubt)
    return {stated, Viewpoint::Basis::kKnown, hidden};
  if (is_underground(best.eye, lines.bounds(), scan.metres_per_unit.value_or(1)))
    return {2 * lines.bounds().center() - best.eye, Viewpoint::Basis::kNone};
  const float hidden_at_best = lines.hidden_from(best.eye, kRays);
  return {best.eye,
          hidden_at_best < 2 * kHiddenByRounding ? Viewpoint::Basis::kEstimated : Viewpoint::Basis::kNone,
          hidden_at_best};
}

}  // namespace

Viewpoint find_viewpoint(const Scan& scan, float voxel, const Progress& progress) {
  constexpr float kShadedInOneView = 0.4F;
  const Points sample = spread_sample(scan.points, 30000);
  if (sample.empty()) return {};
  // An empty room is seen whole from its middle, but no ray has been through a model.
  if (scan.is_model) return {trimmed_bounds(sample, 0).center()};
  const SightLines lines(sample, voxel);
  Viewpoint viewpoint = best_single_view(scan, lines, sample, voxel, progress);
  const float shaded = share_in_shadow(sample, lines.places(500), viewpoint.position, voxel);
  if (shaded > kShadedInOneView) viewpoint.basis = Viewpoint::Basis::kNone;
  return viewpoint;
}

}  // namespace backsight
