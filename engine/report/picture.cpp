#include "engine/report/picture.hpp"

#include "engine/io/grey_image.hpp"

namespace backsight {
namespace {

constexpr int kPictureWidth = 360;
constexpr int kPictureHeight = 270;
constexpr int kShades = 6;

struct Canvas {
  /// In pixels, growing away from the eye.
  std::vector<float> depths =
      std::vector<float>(size_t{kPictureWidth} * kPictureHeight, std::numeric_limits<float>::infinity());
  /// Zero is the background, then the two scans.
  std::vector<uint8_t> scans = std::vector<uint8_t>(depths.size());

  void draw(const Preview& cloud, const Eigen::Affine3d& picture_from_file, uint8_t scan) {
    const Eigen::Affine3f projection = (picture_from_file * translation_by(cloud.origin)).cast<float>();
    const PointSpan points = PointSpan(cloud.points).first(std::min<size_t>(cloud.points.size(), 60'000));
    const int size = points.size() < 25'000 ? 2 : 1;
    for (const Point& point : points) {
      const Point at = projection * point;
      if (point.z() > cloud.under_ceiling.value_or(point.z())) continue;
      if (!(at.x() >= 0 && at.y() >= 0 && at.x() < kPictureWidth - 1 && at.y() < kPictureHeight - 1))
        continue;
      for (int cover = 0; cover < size * size; ++cover) {
        const int pixel =
            (static_cast<int>(at.y()) + cover / 2) * kPictureWidth + static_cast<int>(at.x()) + cover % 2;
        if (at.z() >= depths[pixel]) continue;
        depths[pixel] = at.z();
        scans[pixel] = scan;
      }
    }
  }

  /// Indices into the palette, darker where a neighbour is nearer.
  std::vector<uint8_t> shaded() const {
    std::vector<uint8_t> indices(depths.size());
    for (int pixel = kPictureWidth; pixel + kPictureWidth < std::ssize(depths); ++pixel) {
      if (scans[pixel] == 0) continue;
      float dark = 0;
      for (const int step : {-1, 1, -kPictureWidth, kPictureWidth})
        dark += std::clamp((depths[pixel] - depths[pixel + step]) / 6, 0.0F, 1.0F);
      indices[pixel] = static_cast<uint8_t>(1 + (scans[pixel] - 1) * kShades +
                                            std::min(kShades - 1, static_cast<int>(2 * dark)));
    }
    return indices;
  }
};

}  // namespace

std::string picture_of_pair(const Preview& target, const Preview& source, const Pose& target_from_source,
                            uint32_t source_colour) {
  const double scale = kPictureWidth / std::max(1e-9, 1.15 * target.core.diagonal().norm());
  // Half a turn about x makes y run down the picture and z away from the eye.
  const Eigen::Affine3d picture_from_target =
      Eigen::Translation3d(kPictureWidth / 2.0, kPictureHeight / 2.0, 0) * Eigen::Scaling(scale) *
      Eigen::AngleAxisd(to_radians(180 - 40), Eigen::Vector3d::UnitX()) * turn_about_z(to_radians(-25)) *
      translation_by(-target.origin - target.core.center().cast<double>());
  Canvas canvas;
  canvas.draw(target, picture_from_target, 1);
  canvas.draw(source, picture_from_target * target_from_source, 2);

  std::vector<uint32_t> palette = {0x13151a};
  for (const uint32_t colour : {kTargetColour, source_colour}) {
    for (int shade = 0; shade < kShades; ++shade) {
      uint32_t& shaded = palette.emplace_back();
      for (const unsigned shift : {16, 8, 0})
        shaded |= static_cast<uint32_t>((colour >> shift & 0xFFU) * (1 - 0.11 * shade)) << shift;
    }
  }
  return png_bytes({kPictureWidth, kPictureHeight, canvas.shaded()}, palette);
}

}  // namespace backsight
