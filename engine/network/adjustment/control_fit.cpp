#include "engine/network/adjustment/control_fit.hpp"

#include <fmt/format.h>

#include "engine/core/statistics.hpp"
#include "engine/core/units.hpp"
#include "engine/network/limits.hpp"
#include "engine/solvers/point_fit.hpp"

namespace backsight {
namespace {

bool is_upside_down(const PointFit& fit) {
  return fit.motion(2, 2) < -0.5;
}

/// Swapped axes are a mirror. Points in one plane then fit well upside down, and others not at all.
bool seems_swapped(std::span<const Eigen::Vector3d> picked, std::vector<Eigen::Vector3d> surveyed,
                   const PointFit& fit, bool keep_level, double tolerance) {
  for (Eigen::Vector3d& place : surveyed) std::swap(place.x(), place.y());
  const std::optional<PointFit> swapped = fit_points(picked, surveyed, keep_level);
  if (!swapped || is_upside_down(*swapped)) return false;
  return is_upside_down(fit) ? swapped->rmse < 3 * fit.rmse + tolerance
                             : 5 * swapped->rmse + tolerance < fit.rmse;
}

/// In the scans, and as surveyed.
std::pair<double, double> distances_between(const ControlMark& first, const ControlMark& second) {
  const Eigen::Vector3d axes(1, 1, first.point->has_height && second.point->has_height ? 1 : 0);
  return {(first.picked - second.picked).cwiseProduct(axes).norm(),
          (first.surveyed - second.surveyed).cwiseProduct(axes).norm()};
}

bool agrees_with_half(const ControlMark& mark, std::span<const ControlMark> marks, double metres_per_unit) {
  const size_t with_itself = std::ranges::count_if(marks, [&](const ControlMark& other) {
    const auto [picked, surveyed] = distances_between(mark, other);
    return std::abs(picked - surveyed) <
           kSurveyLimits.gross / metres_per_unit + kSurveyLimits.gross_share * picked;
  });
  return 2 * with_itself > marks.size();
}

std::string why_they_differ(std::span<const ControlMark> marks) {
  constexpr double kDegreesAcross = 0.2;
  std::vector<double> ratios;
  double widest = 0;
  for (size_t i = 0; i < marks.size(); ++i) {
    for (size_t j = 0; j < i; ++j) {
      const auto [picked, surveyed] = distances_between(marks[i], marks[j]);
      ratios.push_back(surveyed / std::max(picked, 1e-9));
      widest = std::max(widest, (marks[i].surveyed - marks[j].surveyed).head<2>().norm());
    }
  }
  const double ratio = quantile(ratios, 0.5);
  if (widest < kDegreesAcross && marks[0].point->world.head<2>().cwiseAbs().maxCoeff() <= 180)
    return "its coordinates seem to be degrees of longitude and latitude, which need those headings and a "
           "reference system";
  for (const LengthUnit& unit : kLengthUnits) {
    for (const bool is_controls : {true, false}) {
      if (unit.metres != 1 && std::abs((is_controls ? ratio * unit.metres : unit.metres / ratio) - 1) < 0.01)
        return fmt::format(
            "its scale is {:.4g} times that of the scans, as if the unit of the {} were the {}", ratio,
            is_controls ? "control" : "scans", unit.name);
    }
  }
  return "the distances between its points are not those between their picks";
}

}  // namespace

ControlFit fit_control(std::vector<ControlMark> marks, bool keep_level, double tolerance,
                       double metres_per_unit) {
  ControlFit fit;
  std::erase_if(marks, [](const ControlMark& mark) { return !mark.point->has_plan; });
  std::vector<ControlMark> sound;
  for (const ControlMark& mark : marks) {
    if (agrees_with_half(mark, marks, metres_per_unit)) {
      sound.push_back(mark);
    } else {
      fit.gross.push_back(mark.point);
    }
  }
  if (marks.size() >= 2 && 2 * sound.size() <= marks.size()) return {.fault = why_they_differ(marks)};

  const auto has_height = [](const ControlMark& mark) { return mark.point->has_height; };
  const bool is_in_space = std::ranges::count_if(sound, has_height) >= 3;
  const Eigen::Vector3d axes(1, 1, is_in_space ? 1 : 0);
  std::vector<Eigen::Vector3d> picked;
  std::vector<Eigen::Vector3d> surveyed;
  for (const ControlMark& mark : sound) {
    if (is_in_space && !has_height(mark)) continue;
    picked.emplace_back(mark.picked.cwiseProduct(axes));
    surveyed.emplace_back(mark.surveyed.cwiseProduct(axes));
  }
  const bool stays_level = keep_level || !is_in_space;
  std::optional<PointFit> rigid = fit_points(picked, surveyed, stays_level);
  fit.seems_swapped = rigid && seems_swapped(picked, surveyed, *rigid, stays_level, tolerance);
  if (fit.seems_swapped) rigid = fit_points(picked, surveyed, true);
  if (!rigid) return {.fault = "that takes two picked points that lie apart in plan"};
  fit.surveyed_from_picked = rigid->motion;
  fit.is_level = rigid->is_level;
  if (const auto mark = std::ranges::find_if(sound, has_height); !is_in_space && mark != sound.end())
    fit.surveyed_from_picked.translation().z() = mark->surveyed.z() - mark->picked.z();
  return fit;
}

std::optional<double> grid_like_scale(std::span<const ControlMark> marks, const ControlFit& fit,
                                      double deviation) {
  constexpr double kSignificant = 3;
  // Of a line through the points: misfit against place.
  Eigen::Vector2d places = Eigen::Vector2d::Zero();
  Eigen::Vector2d misfits = Eigen::Vector2d::Zero();
  Eigen::Vector3d sums = Eigen::Vector3d::Zero();
  double count = 0;
  for (const ControlMark& mark : marks) {
    if (!mark.point->has_plan || std::ranges::count(fit.gross, mark.point) > 0) continue;
    const Eigen::Vector2d place = (fit.surveyed_from_picked * mark.picked).head<2>();
    const Eigen::Vector2d misfit = mark.surveyed.head<2>() - place;
    places += place;
    misfits += misfit;
    sums += Eigen::Vector3d(place.squaredNorm(), place.dot(misfit), misfit.squaredNorm());
    ++count;
  }
  if (count < 2) return std::nullopt;
  sums -= Eigen::Vector3d(places.squaredNorm(), places.dot(misfits), misfits.squaredNorm()) / count;
  const double scale = sums[1] / sums[0];
  const double left =
      std::max(deviation * deviation, (sums[2] - scale * sums[1]) / std::max(1.0, 2 * count - 4));
  if (std::abs(scale) > kSurveyLimits.grid_like && std::abs(scale) > kSignificant * std::sqrt(left / sums[0]))
    return scale;
  return std::nullopt;
}

}  // namespace backsight
