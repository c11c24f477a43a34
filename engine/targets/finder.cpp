#include "engine/targets/finder.hpp"

#include "engine/core/parallel.hpp"
#include "engine/core/statistics.hpp"
#include "engine/targets/checker_fit.hpp"
#include "engine/targets/limits.hpp"
#include "engine/targets/seeds.hpp"
#include "engine/targets/sphere_fit.hpp"

namespace backsight {
namespace {

using Spots = std::vector<Eigen::Vector3d>;

bool may_have_radius(const SphereFit& free, double radius) {
  return std::abs(free.radius - radius) < 3 * free.radius_sigma + kSphereLimits.radius_slack;
}

/// A job uses spheres of one size, so those that show theirs clearly speak for the others.
std::optional<double> usual_radius_of(const SphereFit& free, std::span<const SphereFit> all) {
  const auto misfit = [](const SphereFit& fit, double diameter) {
    return std::min(std::pow(fit.radius - diameter / 2, 2) /
                        (std::pow(fit.radius_sigma, 2) + std::pow(kSphereLimits.radius_slack / 4, 2)),
                    20.0);
  };
  std::optional<double> best;
  double least = std::numeric_limits<double>::infinity();
  double handicap = 0;
  for (const double diameter : kSphereLimits.diameters) {
    double cost = misfit(free, diameter) + std::exchange(handicap, 6);
    for (const SphereFit& other : all)
      cost += std::abs(other.radius - free.radius) < 0.01 ? misfit(other, diameter) / 2 : 0;
    if (!may_have_radius(free, diameter / 2) || cost >= least) continue;
    least = cost;
    best = diameter / 2;
  }
  return best;
}

/// The scatter of the ranges, from the second differences down some columns.
double range_noise_of(const Panorama& panorama) {
  constexpr double kMedianOfSecondDifference = 1.65;
  std::vector<float> bends = {0};
  for (int column = 0; column < panorama.columns(); column += panorama.columns() / 50 + 1) {
    for (int row = 2; row < panorama.rows(); row += 3) {
      const Eigen::Array3f ranges(panorama.range_at({column, row - 2}), panorama.range_at({column, row - 1}),
                                  panorama.range_at({column, row}));
      if ((ranges > 0).all()) bends.push_back(std::abs(ranges[0] - 2 * ranges[1] + ranges[2]));
    }
  }
  return quantile(bends, 0.5) / kMedianOfSecondDifference;
}

/// Works in metres about the scanner.
class TargetFitter {
 public:
  TargetFitter(const Panorama& panorama, const Scan& scan)
      : panorama_(panorama),
        unit_(scan.metres_per_unit.value_or(1)),
        eye_(scan.origin + panorama.eye().cast<double>()),
        noise_(range_noise_of(panorama) * unit_) {}

  Eigen::Vector3d place_of(uint32_t point) const {
    return (panorama_.returns().points[point] - panorama_.eye()).cast<double>() * unit_;
  }
  Eigen::Vector3d from_file(const Eigen::Vector3d& place) const { return (place - eye_) * unit_; }

  /// With a free radius. `reach` takes in the sphere's near side from `seed`.
  std::optional<SphereFit> sphere_at(const Eigen::Vector3d& seed, double reach, double largest,
                                     int tries) const {
    Spots near = spots_round(seed, reach, 300);
    std::erase_if(near, [&](const Eigen::Vector3d& spot) { return (spot - seed).norm() > 1.3 * reach; });
    std::optional<SphereFit> fit = guess_sphere(near, 0.03, largest, tries);
    if (fit) fit = refine_sphere(near, *fit, true, kEye);
    if (!fit || fit->radius < 0.03 || fit->radius > largest) return std::nullopt;
    return refine_sphere(spots_round(fit->centre, 1.2 * fit->radius, kMostPoints), *fit, true, kEye);
  }

  std::optional<Target> sphere_of_radius(SphereFit fit, double radius) const {
    const bool is_measured = fit.radius_sigma < 0.04 * radius;
    fit.centre += (radius - fit.radius) * fit.centre.normalized();
    fit.radius = radius;
    const Spots spots = spots_round(fit.centre, 1.8 * radius, kMostPoints);
    const std::optional<SphereFit> fixed = refine_sphere(spots, fit, false, kEye);
    if (!fixed || fixed->rms > kSphereLimits.roughest ||
        !looks_like_a_target(spots, *fixed, kEye, spacing_at(fit.centre)))
      return std::nullopt;
    // With few points, a head or a bush shows itself only by being rougher than the scanner.
    const bool is_smooth =
        fixed->points >= kSphereLimits.points_for_shape || fixed->rms < 1.5 * noise_ + 0.001;
    return Target{Target::Kind::kSphere,
                  eye_ + fixed->centre / unit_,
                  fixed->sigma / unit_,
                  2 * radius / unit_,
                  fixed->points,
                  fixed->rms / unit_,
                  is_measured && is_smooth && fixed->points >= kSphereLimits.sure_points};
  }

  /// A rough fit on a few points, which says where the fine one is to look.
  std::optional<CheckerFit> crossing_at(const Eigen::Vector3d& seed) const {
    const double spacing = spacing_at(seed);
    return fit_checker(greys_round(seed, std::max(0.06, 5 * spacing), 300), seed, kEye,
                       std::max(spacing, 0.007));
  }

  bool is_of_tiles(const CheckerFit& crossing) const {
    return is_tiling(greys_round(crossing.centre, kCheckerLimits.beyond_to, 2000), crossing);
  }

  std::optional<Target> checker_at(std::optional<CheckerFit> fit) const {
    if (!fit) return std::nullopt;
    const double spacing = spacing_at(fit->centre);
    const std::vector<GreyPoint> points = greys_round(fit->centre, 0.135, kMostPoints);
    fit = fit_checker(points, fit->centre, kEye, std::max(spacing, 0.002));
    if (!fit) return std::nullopt;
    return Target{Target::Kind::kCheckerboard,
                  eye_ + fit->centre / unit_,
                  fit->sigma / unit_,
                  0,
                  fit->points,
                  fit->rms / unit_,
                  fit->points >= kCheckerLimits.sure_points};
  }

 private:
  static constexpr size_t kMostPoints = 5000;
  static inline const Eigen::Vector3d kEye = Eigen::Vector3d::Zero();

  double spacing_at(const Eigen::Vector3d& place) const { return place.norm() * panorama_.step(); }

  std::vector<uint32_t> points_round(const Eigen::Vector3d& place, double radius, size_t most) const {
    return panorama_.around(panorama_.eye() + (place / unit_).cast<float>(),
                            static_cast<float>(radius / unit_), most);
  }

  Spots spots_round(const Eigen::Vector3d& place, double radius, size_t most) const {
    Spots spots;
    for (const uint32_t point : points_round(place, radius, most)) spots.push_back(place_of(point));
    return spots;
  }

  std::vector<GreyPoint> greys_round(const Eigen::Vector3d& place, double radius, size_t most) const {
    std::vector<GreyPoint> points;
    for (const uint32_t point : points_round(place, radius, most))
      points.push_back({place_of(point), panorama_.returns().greys[point]});
    return points;
  }

  const Panorama& panorama_;
  double unit_;
  Eigen::Vector3d eye_;
  double noise_;
};

/// Of the sightings of one place, that with the most points stays.
void add_distinct(const std::vector<std::optional<Target>>& fits, double apart, Targets& targets) {
  Targets found;
  for (const std::optional<Target>& each : fits) {
    if (each) found.push_back(*each);
  }
  std::ranges::stable_sort(found, std::greater(), &Target::points);
  for (const Target& each : found) {
    if (std::ranges::none_of(
            targets, [&](const Target& other) { return (other.centre - each.centre).norm() < apart; }))
      targets.push_back(each);
  }
}

std::vector<std::optional<Target>> find_spheres(const Panorama& panorama, const TargetFitter& fitter,
                                                double unit) {
  const std::vector<uint32_t> seeds = sphere_seeds(panorama, unit);
  std::vector<std::optional<SphereFit>> fits(seeds.size());
  for_each_index(seeds.size(), 4, [&](size_t i) {
    std::optional<SphereFit> fit = fitter.sphere_at(fitter.place_of(seeds[i]), 0.09, 0.15, 30);
    const std::optional<double> radius = fit ? usual_radius_of(*fit, {}) : std::nullopt;
    if (radius && fitter.sphere_of_radius(*fit, *radius)) fits[i] = fit;
  });
  std::vector<SphereFit> free;
  for (const std::optional<SphereFit>& fit : fits) {
    if (fit) free.push_back(*fit);
  }
  std::vector<std::optional<Target>> found;
  found.reserve(free.size());
  for (const SphereFit& fit : free)
    found.push_back(fitter.sphere_of_radius(fit, *usual_radius_of(fit, free)));
  return found;
}

std::vector<std::optional<Target>> find_boards(const Panorama& panorama, const TargetFitter& fitter,
                                               double unit) {
  constexpr double kInPlane = 0.02;
  const std::vector<uint32_t> seeds = checker_seeds(panorama, unit);
  std::vector<std::optional<CheckerFit>> crossings(seeds.size());
  std::vector<std::optional<CheckerFit>> tiles(seeds.size());
  for_each_index(seeds.size(), 4, [&](size_t i) {
    crossings[i] = fitter.crossing_at(fitter.place_of(seeds[i]));
    if (crossings[i] && fitter.is_of_tiles(*crossings[i])) tiles[i].swap(crossings[i]);
  });
  std::erase(tiles, std::nullopt);
  std::erase(crossings, std::nullopt);
  std::vector<std::optional<Target>> boards(crossings.size());
  for_each_index(crossings.size(), 1, [&](size_t i) {
    const auto is_beside = [&](const std::optional<CheckerFit>& tile) {
      const Eigen::Vector3d way = crossings[i]->centre - tile->centre;
      return way.norm() < kCheckerLimits.beside_tiles &&
             std::abs(way.dot(tile->axes.col(2))) < kInPlane * (1 + way.norm());
    };
    if (std::ranges::none_of(tiles, is_beside)) boards[i] = fitter.checker_at(crossings[i]);
  });
  return boards;
}

/// Where tiles are too small or too far for their pattern to show beyond one crossing, they still come in
/// crowds.
void drop_crowds(double apart, Targets& targets) {
  const Targets all = targets;
  std::erase_if(targets, [&](const Target& target) {
    return target.kind == Target::Kind::kCheckerboard &&
           std::ranges::count_if(all, [&](const Target& other) {
             return other.kind == target.kind && (other.centre - target.centre).norm() < apart;
           }) > 2;
  });
}

Targets sphere_in_cut_out(const Scan& scan) {
  const double unit = scan.metres_per_unit.value_or(1);
  Spots spots;
  for (const Point& point : scan.points) spots.emplace_back(point.cast<double>() * unit);
  std::optional<SphereFit> fit = guess_sphere(spots, 0.03, 0.25, 2000);
  if (fit) fit = refine_sphere(spots, *fit, true, {});
  if (!fit || fit->rms > kSphereLimits.roughest || 3 * fit->points < spots.size() || fit->radius > 0.25)
    return {};
  return {{Target::Kind::kSphere, scan.origin + fit->centre / unit, fit->sigma / unit, 2 * fit->radius / unit,
           fit->points, fit->rms / unit}};
}

}  // namespace

Targets find_targets(const Panorama& panorama, const Scan& scan, const Progress& progress) {
  const double unit = scan.metres_per_unit.value_or(1);
  const TargetFitter fitter(panorama, scan);
  Targets targets;
  progress.report(0, "Looking for spheres");
  add_distinct(find_spheres(panorama, fitter, unit), 0.08 / unit, targets);
  progress.report(0.5, "Looking for checkerboards");
  add_distinct(find_boards(panorama, fitter, unit), 0.05 / unit, targets);
  drop_crowds(0.5 / unit, targets);
  std::ranges::sort(targets, {}, [&](const Target& each) {
    return std::atan2(fitter.from_file(each.centre).y(), fitter.from_file(each.centre).x());
  });
  return targets;
}

Targets find_targets(const PreparedScan& scan, const Progress& progress) {
  constexpr double kCutOutMetres = 1.5;
  const Scan& points = scan.scan();
  Eigen::AlignedBox3f box;
  for (const Point& point : points.points) box.extend(point);
  const double unit = points.metres_per_unit.value_or(1);
  const Point stated = (points.scanner.value_or(Eigen::Vector3d::Zero()) - points.origin).cast<float>();
  // Targets that were cut out of a scan explain no view, and still lie round their scanner.
  const bool is_about_scanner = points.scanner || box.exteriorDistance(stated) * unit < 100;
  if (box.isEmpty() || box.sizes().minCoeff() == 0 || points.is_in_degrees || points.is_model) return {};
  if (!is_about_scanner && box.sizes().maxCoeff() * unit < kCutOutMetres) return sphere_in_cut_out(points);
  const Viewpoint& viewpoint = scan.viewpoint(progress.part(0, 0));
  const bool lies_within = box.contains(viewpoint.position) && viewpoint.basis != Viewpoint::Basis::kNone;
  const Point eye = viewpoint.basis == Viewpoint::Basis::kKnown || lies_within || !is_about_scanner
                        ? viewpoint.position
                        : stated;
  return find_targets(Panorama(read_returns(points, false, progress.part(0, 0.6)), eye), points,
                      progress.part(0.7, 1));
}

std::optional<Target> fit_target_near(const Panorama& panorama, const Scan& scan,
                                      const Eigen::Vector3d& place) {
  constexpr double kReach = 0.2;
  const double unit = scan.metres_per_unit.value_or(1);
  const TargetFitter fitter(panorama, scan);
  const Eigen::Vector3d pointed = fitter.from_file(place);
  std::optional<Target> found;
  if (const std::optional<SphereFit> fit = fitter.sphere_at(pointed, kReach, 0.25, 2000);
      fit && fit->points >= kSphereLimits.fewest_points && fit->radius_sigma < 0.1 * fit->radius)
    found = fitter.sphere_of_radius(*fit, usual_radius_of(*fit, {}).value_or(fit->radius));
  std::vector<uint32_t> near =
      found || panorama.returns().greys.empty()
          ? std::vector<uint32_t>()
          : panorama.around((place - scan.origin).cast<float>(), static_cast<float>(kReach / unit), 150);
  std::ranges::sort(near, {}, [&](uint32_t point) { return (fitter.place_of(point) - pointed).norm(); });
  for (size_t i = 0; i < near.size() && !found; ++i)
    found = fitter.checker_at(fitter.crossing_at(fitter.place_of(near[i])));
  if (found) found->is_sure = found->is_by_hand = true;
  return found;
}

}  // namespace backsight
