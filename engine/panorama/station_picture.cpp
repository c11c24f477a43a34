#include "engine/panorama/station_picture.hpp"

#include "engine/core/parallel.hpp"
#include "engine/core/statistics.hpp"

namespace backsight {
namespace {

constexpr uint32_t kOpaque = 0xFF000000;
constexpr uint32_t kNoReturn = 0xFF13151A;

uint32_t packed(const Eigen::Array3f& colour) {
  const Eigen::Array3<uint32_t> bytes = (255 * colour.max(0).min(1)).cast<uint32_t>();
  return kOpaque | bytes[0] << 16U | bytes[1] << 8U | bytes[2];
}

}  // namespace

StationPicture::StationPicture(const ScanPtr& scan, const Eigen::Vector3d& scanner)
    : scan_(scan),
      panorama_({scan->points}, (scanner - scan->origin).cast<float>(),
                scan->points.size() < scan->file_points ? 2 : 1) {
  find_levels();
}

StationPicture::StationPicture(const ScanPtr& scan, const Eigen::Vector3d& scanner, const Decoder& decode,
                               const Progress& progress)
    : scan_(scan),
      panorama_(read_returns(*scan, true, progress), (scanner - scan->origin).cast<float>()),
      is_whole_(true) {
  find_levels();
  for (Photograph& photograph : read_photographs(scan->source)) {
    progress.throw_if_cancelled();
    ColourImage image = decode(std::exchange(photograph.bytes, {}));
    if (!image.pixels.empty()) photographs_.emplace_back(photograph, std::move(image));
  }
}

void StationPicture::find_levels() {
  const Returns& returns = panorama_.returns();
  std::vector<float> greys;
  std::vector<float> ranges = {1e-6F};
  for (size_t i = 0; i < returns.points.size(); i += returns.points.size() / 20'011 + 1) {
    ranges.push_back((returns.points[i] - panorama_.eye()).norm());
    if (!returns.greys.empty()) greys.push_back(returns.greys[i]);
  }
  far_ = std::max(1e-6F, 1.5F * quantile(ranges, 0.97));
  if (!greys.empty()) levels_ = {quantile(greys, 0.005), quantile(greys, 0.995)};
}

bool StationPicture::has(Paint paint) const {
  const std::array there = {!photographs_.empty(), !panorama_.returns().colours.empty(),
                            panorama_.returns().has_intensity, true};
  return there.at(static_cast<size_t>(paint));
}

/// Warm near and cool far, and lit from the scanner and a little from above.
uint32_t StationPicture::shaded(Panorama::Pixel pixel) const {
  const Points& points = panorama_.returns().points;
  const float range = panorama_.range_at(pixel);
  const Point& here = points[panorama_.point_at(pixel)];
  // Far enough for the noise not to show, and to the side that is no edge.
  const int far = std::clamp(
      static_cast<int>(0.025 / (scan_->metres_per_unit.value_or(1) * range * panorama_.step())), 1, 12);
  const auto along = [&](int columns, int rows) -> Point {
    const Panorama::Pixel after{pixel.column + columns, pixel.row + rows};
    const Panorama::Pixel before{pixel.column - columns, pixel.row - rows};
    const bool goes_on =
        std::abs(panorama_.range_at(after) - range) < std::abs(panorama_.range_at(before) - range);
    const uint32_t other = panorama_.point_at(goes_on ? after : before);
    return other == Panorama::kNothing ? Point(0, 0, 0) : Point((points[other] - here) * (goes_on ? 1 : -1));
  };
  const int columns =
      std::min(panorama_.columns() / 4,
               static_cast<int>(static_cast<float>(far) * panorama_.columns_per_row(pixel.row)));
  const Point normal = along(columns, 0).cross(along(0, far)).normalized();
  const float light = 0.42F + 0.45F * std::abs(normal.dot(here - panorama_.eye())) / range +
                      0.1F * normal.x() - 0.12F * normal.z();
  const float depth = std::sqrt(std::min(1.0F, range / far_));
  return packed(
      light * (Eigen::Array3f(1.2F, 1.08F, 0.85F) * (1 - depth) + Eigen::Array3f(0.6F, 0.8F, 1.1F) * depth));
}

uint32_t StationPicture::colour_along(const Point& ray, Paint paint) const {
  const Returns& returns = panorama_.returns();
  const Panorama::Pixel pixel = panorama_.pixel_of(ray);
  const uint32_t point = panorama_.point_at(pixel);
  if (paint == Paint::kPhotographs) {
    // The range takes out the parallax between the camera and the scanner.
    const float range = point == Panorama::kNothing ? 100 * far_ : panorama_.range_at(pixel);
    const Eigen::Vector3d numbers =
        (scan_->origin + (panorama_.eye() + range * ray.normalized()).cast<double>())
            .cwiseQuotient(scan_->scale);
    for (const auto& [photograph, image] : photographs_) {
      if (const std::optional<Eigen::Array2d> share = photograph.share_at(numbers))
        return kOpaque | image.pixels[static_cast<size_t>(share->y() * image.height) * image.width +
                                      static_cast<size_t>(share->x() * image.width)];
    }
  }
  if (point == Panorama::kNothing) return kNoReturn;
  if (paint == Paint::kColour) return kOpaque | returns.colours[point];
  if (paint != Paint::kIntensity) return shaded(pixel);
  return packed(Eigen::Array3f::Constant(
      std::sqrt(std::max(0.0F, (returns.greys[point] - levels_[0]) / (levels_[1] - levels_[0] + 1e-20F))) *
      0.95F));
}

ColourImage StationPicture::draw(const Gaze& gaze, Paint paint, int width, int height) const {
  if (!has(paint)) paint = Paint::kRange;
  ColourImage image{width, height, std::vector<uint32_t>(static_cast<size_t>(width) * height)};
  const auto ray_at = [&](double x, double y) {
    return Point(
        gaze.ray_at(Eigen::Vector2d(x + 0.5 - width / 2.0, height / 2.0 - y - 0.5) / height).cast<float>());
  };
  // By columns, as the panorama lies in memory.
  for_each_index(width, 16, [&](size_t x) {
    const Point top = ray_at(static_cast<double>(x), 0);
    const Point down = (ray_at(static_cast<double>(x), height) - top) / static_cast<float>(height);
    for (int y = 0; y < height; ++y) {
      const Point ray =
          gaze.is_flat ? ray_at(static_cast<double>(x), y) : Point(top + static_cast<float>(y) * down);
      image.pixels[static_cast<size_t>(y) * width + x] = ray.isZero(0) ? kNoReturn : colour_along(ray, paint);
    }
  });
  return image;
}

std::optional<Eigen::Vector3d> StationPicture::pick(const Eigen::Vector3d& ray) const {
  const Points& points = panorama_.returns().points;
  const Point axis = ray.normalized().cast<float>();
  const std::vector<uint32_t> near =
      ray.isZero(0) ? std::vector<uint32_t>()
                    : panorama_.around(panorama_.eye() + axis, 2 * panorama_.step(), 1000);
  if (near.empty()) return std::nullopt;
  const uint32_t best = std::ranges::min(near, {}, [&](uint32_t i) {
    return (points[i] - panorama_.eye()).normalized().cross(axis).squaredNorm();
  });
  return scan_->origin + points[best].cast<double>();
}

}  // namespace backsight
