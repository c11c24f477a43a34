#pragma once

#include "engine/io/photograph.hpp"
#include "engine/panorama/gaze.hpp"
#include "engine/panorama/panorama.hpp"

namespace backsight {

/// Pixels as 0xFFRRGGBB, by rows from the top.
struct ColourImage {
  int width = 0;
  int height = 0;
  std::vector<uint32_t> pixels{};
};

/// A station's panorama with all that it can be painted by.
class StationPicture {
 public:
  enum class Paint : uint8_t { kPhotographs, kColour, kIntensity, kRange };
  /// An empty image for bytes that are damaged.
  using Decoder = std::function<ColourImage(const std::string& bytes)>;

  /// At once, from the working points. `scanner` is in file coordinates.
  StationPicture(const ScanPtr& scan, const Eigen::Vector3d& scanner);
  /// From the file, at its full resolution.
  StationPicture(const ScanPtr& scan, const Eigen::Vector3d& scanner, const Decoder& decode,
                 const Progress& progress);

  const Panorama& panorama() const { return panorama_; }
  const Scan& scan() const { return *scan_; }
  bool is_whole() const { return is_whole_; }
  bool has(Paint paint) const;
  ColourImage draw(const Gaze& gaze, Paint paint, int width, int height) const;
  /// The measured point nearest to a ray, in file coordinates.
  std::optional<Eigen::Vector3d> pick(const Eigen::Vector3d& ray) const;

 private:
  void find_levels();
  uint32_t colour_along(const Point& ray, Paint paint) const;
  uint32_t shaded(Panorama::Pixel pixel) const;

  ScanPtr scan_;
  Panorama panorama_;
  bool is_whole_ = false;
  std::vector<std::pair<Photograph, ColourImage>> photographs_;
  /// The greys that are shown as black and white, and the range at which the colours end.
  std::array<float, 2> levels_{};
  float far_ = 1;
};

}  // namespace backsight
