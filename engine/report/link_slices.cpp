#include "engine/report/link_slices.hpp"

#include <fmt/format.h>

#include "engine/core/units.hpp"
#include "engine/report/html.hpp"
#include "engine/report/plan.hpp"

namespace backsight {
namespace {

constexpr double kPanelWidth = 310;
constexpr double kPanelHeight = 190;
constexpr double kPanelTop = 18;

/// The target's points and the source's, in a slice's own two axes.
using Slice = std::array<std::vector<Eigen::Vector2d>, 2>;

/// `across` has the slice's axes as its first two rows, and its normal as the third.
Slice slice_of(const std::array<const Scan*, 2>& scans, const std::array<Pose, 2>& middle_from_points,
               const Eigen::Matrix3d& across, double thickness) {
  Slice slice;
  for (size_t side = 0; side < 2; ++side) {
    const FastPose pose(make_pose(across, Eigen::Vector3d::Zero()) * middle_from_points[side]);
    for (const Point& point : scans[side]->points) {
      if (const Point place = pose * point; 2 * std::abs(place.z()) < thickness)
        slice[side].emplace_back(place.x(), place.y());
    }
  }
  return slice;
}

/// The cells of this size that both scans have points in, the fullest last.
std::vector<Eigen::Vector2d> shared_places(const Slice& slice, double size) {
  std::map<std::pair<long, long>, std::pair<std::array<size_t, 2>, Eigen::Vector2d>> cells;
  for (size_t side = 0; side < 2; ++side) {
    for (const Eigen::Vector2d& place : slice[side]) {
      auto& [counts, last] = cells[{std::lround(place.x() / size), std::lround(place.y() / size)}];
      ++counts[side];
      last = place;
    }
  }
  std::multimap<size_t, Eigen::Vector2d> by_count;
  for (const auto& [key, cell] : cells) {
    if (const size_t count = std::min(cell.first[0], cell.first[1]); count > 0)
      by_count.emplace(count, cell.second);
  }
  std::vector<Eigen::Vector2d> places;
  for (const auto& each : by_count) places.push_back(each.second);
  return places;
}

std::string panel_svg(size_t index, const std::string& title, const Slice& slice,
                      const Eigen::AlignedBox2d& shown, std::optional<double> metres_per_unit) {
  constexpr size_t kMostDots = 2500;
  constexpr std::array<const char*, 2> kInks = {"#c020c0", "#109030"};
  const Eigen::Vector2d corner(static_cast<double>(index) * (kPanelWidth + 14) + 1, kPanelTop);
  const Eigen::Vector2d half(kPanelWidth / 2, kPanelHeight / 2);
  std::string svg = fmt::format(
      R"(<text x="{0}" y="12">{2}</text><rect x="{0}" y="{1}" width="{3}" height="{4}" fill="none" stroke="#d5d8de"/>)",
      corner.x(), corner.y(), escaped(title), kPanelWidth, kPanelHeight);
  if (shown.isEmpty())
    return svg +
           fmt::format(R"(<text x="{}" y="{}" fill="#5d6470">The scans share nothing in this slice.</text>)",
                       corner.x() + 12, corner.y() + half.y());
  const double scale = 1.8 * half.cwiseQuotient(shown.sizes()).minCoeff();
  for (size_t side = 0; side < 2; ++side) {
    std::set<std::pair<long, long>> dots;
    for (const Eigen::Vector2d& place : slice[side]) {
      const Eigen::Vector2d offset = scale * (place - shown.center());
      if ((offset.cwiseAbs().array() < half.array() - 1).all())
        dots.emplace(std::lround(corner.x() + half.x() + offset.x()),
                     std::lround(corner.y() + half.y() - offset.y()));
    }
    // The target's dots are the larger, so that both show where they meet.
    const double size = side == 0 ? 2.6 : 1.4;
    svg += fmt::format(R"(<path stroke="{}" stroke-width="{}" d="M0 0)", kInks[side], size);
    size_t count = 0;
    for (const auto& [x, y] : dots) {
      if (count++ % (dots.size() / kMostDots + 1) == 0)
        svg += fmt::format("M{:.1f} {}h{}", static_cast<double>(x) - size / 2, y, size);
    }
    svg += "\"/>";
  }
  const double unit = metres_per_unit.value_or(1);
  const double metres = round_length(90 / scale * unit);
  return svg +
         fmt::format(
             R"(<path d="M{0} {1}v4h{2:.1f}v-4" stroke="#1d2026" fill="none"/><text x="{3:.1f}" y="{4}">{5}</text>)",
             corner.x(), corner.y() + kPanelHeight + 6, metres / unit * scale,
             corner.x() + metres / unit * scale + 6, corner.y() + kPanelHeight + 14, length_text(metres));
}

Eigen::AlignedBox2d box_round(std::span<const Eigen::Vector2d> places, double margin) {
  Eigen::AlignedBox2d box;
  for (const Eigen::Vector2d& place : places)
    box.extend(place + Eigen::Vector2d(margin, margin)).extend(place - Eigen::Vector2d(margin, margin));
  return box;
}

}  // namespace

std::string slices_svg(const Project& project, const ProjectResult& link) {
  const std::array loaded = {project.loaded(link.target), project.loaded(link.source)};
  const std::array stations = {project.outcome_of_station(link.target),
                               project.outcome_of_station(link.source)};
  const std::optional<WeakMotion>& weakest = link.result->judgement.weakest;
  if (!loaded[0] || !loaded[1] || stations[0] == nullptr || stations[1] == nullptr ||
      stations[0]->group != stations[1]->group || !weakest)
    return {};
  const Eigen::Vector3d middle = stations[0]->placing() * weakest->centre;
  std::array<const Scan*, 2> scans{};
  std::array<Pose, 2> middle_from_points;
  for (size_t side = 0; side < 2; ++side) {
    scans[side] = loaded[side]->scan.get();
    middle_from_points[side] = Pose((Eigen::Translation3d(-middle) * stations[side]->placing() *
                                     Eigen::Translation3d(scans[side]->origin))
                                        .matrix());
  }
  const double voxel =
      link.result->resolution > 0 ? link.result->resolution : 0.2 / project.metres_per_unit.value_or(1);
  const double thickness = round_length(voxel / 2);
  const Slice level = slice_of(scans, middle_from_points, Eigen::Matrix3d::Identity(), thickness);
  const std::vector<Eigen::Vector2d> shared = shared_places(level, voxel);
  // Along the target's ray to the densest place, which crosses the wall there.
  const Eigen::Vector2d densest = shared.empty() ? Eigen::Vector2d(0, 0) : shared.back();
  const Eigen::Vector2d way = densest - (stations[0]->position - middle).head<2>();
  Eigen::Matrix3d upright = turn_about_z(-std::atan2(way.y(), way.x())).linear();
  upright.row(1).swap(upright.row(2));
  for (Pose& pose : middle_from_points) pose.translation().head<2>() -= densest;
  const Slice section = slice_of(scans, middle_from_points, upright, thickness);
  const std::string thick = length_text(thickness, project.metres_per_unit) + " thick";
  return fmt::format(
             R"(<svg xmlns="http://www.w3.org/2000/svg" width="960" height="{0}" viewBox="0 0 960 {0}" font-family="sans-serif" font-size="12">)",
             kPanelTop + kPanelHeight + 20) +
         panel_svg(0, "Horizontal slice, " + thick, level, box_round(shared, voxel),
                   project.metres_per_unit) +
         panel_svg(1, "Vertical slice through the densest place", section,
                   box_round(shared_places(section, voxel), voxel), project.metres_per_unit) +
         panel_svg(2, "The horizontal slice at the densest place", level,
                   box_round(std::span(shared).last(shared.empty() ? 0 : 1), voxel),
                   project.metres_per_unit) +
         "</svg>\n";
}

}  // namespace backsight
