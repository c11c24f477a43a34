#include "engine/workflow/slice_picture.hpp"

#include <fmt/format.h>

#include "engine/core/statistics.hpp"
#include "engine/core/text.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/grey_image.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/report/html.hpp"
#include "engine/report/plan.hpp"
#include "engine/report/site_system.hpp"

namespace backsight {
namespace {

/// East and north; or, upright, the way along the slice from the middle of its box, and the height.
Eigen::Vector2d on_paper(const SliceRequest& request, const Eigen::Vector3d& world) {
  if (request.axis == 2) return world.head<2>();
  return {(request.section.box_from_frame * world)[1 - request.axis], world.z()};
}

/// Without the strays far out, which would leave the site a speck.
Eigen::AlignedBox2d drawn_area(const SliceRequest& request) {
  constexpr double kStrays = 0.0005;
  std::array<std::vector<double>, 2> places;
  for (const auto& [scan, world_from_file] : request.scans) {
    for (const Point& point : spread_sample(scan->points, 4'000'000 / request.scans.size())) {
      const Eigen::Vector3d world = world_from_file * (scan->origin + point.cast<double>()).eval();
      for (int axis = 0; axis < 2 && request.section.contains(world); ++axis)
        places[axis].push_back(on_paper(request, world)[axis]);
    }
  }
  if (places[0].empty()) throw InputError("the slice holds no points");
  const Eigen::Vector2d low(quantile(places[0], kStrays), quantile(places[1], kStrays));
  const Eigen::Vector2d high(quantile(places[0], 1 - kStrays), quantile(places[1], 1 - kStrays));
  const Eigen::Vector2d margin = Eigen::Vector2d::Constant(0.05 * (high - low).norm() + 1e-6);
  return {low - margin, high + margin};
}

/// Black where the points stand thickest, so that walls show in a plan.
std::string picture_of_counts(const std::vector<uint16_t>& counts, size_t width) {
  std::vector<uint16_t> filled;
  std::ranges::remove_copy(counts, std::back_inserter(filled), 0);
  const double black = filled.empty() ? 1 : quantile(filled, 0.9);
  GreyImage image{width, counts.size() / width, std::vector<uint8_t>(counts.size())};
  std::ranges::transform(counts, image.pixels.begin(), [&](uint16_t count) {
    return static_cast<uint8_t>(count == 0 ? 255 : 170 * std::max(0.0, 1 - count / black));
  });
  std::vector<uint32_t> greys(256);
  for (uint32_t i = 0; i < 256; ++i) greys[i] = i * 0x010101U;
  return png_bytes(image, greys);
}

/// The two files that name a picture's system.
std::array<std::filesystem::path, 2> system_files_of(const std::filesystem::path& picture) {
  return {std::filesystem::path(picture).replace_extension(".prj"), picture.string() + ".aux.xml"};
}

/// They would put the new picture into the old one's system. A .prj alone belongs to some other file.
void remove_old_system(const std::filesystem::path& picture) {
  const auto [prj, aux] = system_files_of(picture);
  std::error_code error;
  if (!std::filesystem::exists(picture, error) && !std::filesystem::exists(aux, error)) return;
  for (const std::filesystem::path& file : {prj, aux}) {
    std::filesystem::remove(file, error);
    if (error)
      throw InputError(
          file, "it names the system of an earlier picture, and cannot be removed: " + error.message());
  }
}

}  // namespace

SliceRequest plan_of_site(const Project& project) {
  SliceRequest request{.scans = {}, .system = system_of_group(project, 0), .units = shown_units(project, 0)};
  for (const ProjectScan& scan : project.scans) {
    const StationOutcome* const station = project.outcome_of_station(scan.id);
    if (scan.loaded && station != nullptr && station->group == 0)
      request.scans.push_back({scan.loaded->scan, station->placing()});
  }
  return request;
}

std::vector<std::filesystem::path> slice_files(const SliceRequest& request,
                                               const std::filesystem::path& file) {
  if (lower_case(file.extension().string()) != ".png") throw InputError(file, "a picture is written as .png");
  std::vector<std::filesystem::path> files = {file, std::filesystem::path(file).replace_extension(".pgw")};
  if (request.axis == 2 && !request.system.empty())
    std::ranges::copy(system_files_of(file), std::back_inserter(files));
  return files;
}

std::vector<std::filesystem::path> files_beside_picture(const std::filesystem::path& file) {
  return slice_files({.scans = {}, .system = "any"}, file);
}

double write_slice(const SliceRequest& request, const std::filesystem::path& file, const Progress& progress) {
  constexpr double kMostPixels = 2e8;
  const std::vector<std::filesystem::path> files = slice_files(request, file);
  const Eigen::AlignedBox2d area = drawn_area(request);
  const double pixel = request.pixel.value_or(
      round_length(area.sizes().maxCoeff() / 2000 / request.units.x()) * request.units.x());
  const Eigen::Vector2d corner = (area.corner(Eigen::AlignedBox2d::TopLeft) / pixel).array().round() * pixel;
  const Eigen::Array2d size = (area.sizes() / pixel).array().ceil();
  if (!(size.prod() <= kMostPixels))
    throw InputError(
        file, fmt::format("it would have {:.0f} by {:.0f} pixels; choose larger ones", size.x(), size.y()));
  const auto width = static_cast<size_t>(size.x());
  std::vector<uint16_t> counts(static_cast<size_t>(size.prod()));
  for (size_t i = 0; i < request.scans.size(); ++i) {
    const Scan& scan = *request.scans[i].scan;
    const Eigen::Affine3d world_from_numbers = request.scans[i].world_from_file * Eigen::Scaling(scan.scale);
    const auto draw = [&](const PointBlock& block) {
      for (const Eigen::Vector3d& numbers : block.positions) {
        const Eigen::Vector3d world = world_from_numbers * numbers;
        if (!request.section.contains(world) || numbers.isZero(0)) continue;
        const Eigen::Array2d at = (on_paper(request, world) - corner).array() / Eigen::Array2d(pixel, -pixel);
        if (!(at >= 0 && at < size).all()) continue;
        uint16_t& count = counts[static_cast<size_t>(at.y()) * width + static_cast<size_t>(at.x())];
        count = std::max<uint16_t>(count, count + 1);
      }
    };
    check_unchanged(scan.source);
    format_for_reading(scan.source.file)
        .open(scan.source.file, scan.hints, progress.silent())
        ->read(scan.source.index, Attributes::kSkip, draw, progress.step(i, request.scans.size()));
  }
  const std::string picture = picture_of_counts(counts, width);
  if (files.size() == 2) remove_old_system(file);
  write_atomically(file, picture);
  // A world file gives the middle of the first pixel.
  const Eigen::Array2d units(request.units.x(), request.units[request.axis == 2 ? 1 : 2]);
  const Eigen::Array2d step = Eigen::Array2d(pixel, -pixel) / units;
  const Eigen::Array2d first = corner.array() / units + step / 2;
  write_atomically(files[1], fmt::format("{:.12f}\n0\n0\n{:.12f}\n{:.6f}\n{:.6f}\n", step.x(), step.y(),
                                         first.x(), first.y()));
  if (files.size() > 2) {
    const std::string wkt = facts_of(request.system).value_or(SystemFacts{{}, request.system}).wkt;
    write_atomically(files[2], wkt);
    write_atomically(files[3], "<PAMDataset><SRS>" + escaped(wkt) + "</SRS></PAMDataset>\n");
  }
  return pixel;
}

}  // namespace backsight
