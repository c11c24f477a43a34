#pragma once

#include <Eigen/Core>
#include <memory>
#include <span>

#include "engine/core/progress.hpp"
#include "engine/io/grey_image.hpp"

namespace backsight {

enum class Detector : uint8_t { kAkaze, kHarris, kShiTomasi, kFast, kBrisk, kSift, kSurf, kOrb, kSuperPoint };
enum class ImageDescriptor : uint8_t { kAkaze, kBrief, kFreak, kBrisk, kSift, kSurf, kOrb, kSuperPoint };
enum class Interpolation : uint8_t { kLinear, kArea, kCubic, kLanczos, kNearest };

// In the order of the enumerators.
const std::vector<std::string>& detector_names();
const std::vector<std::string>& image_descriptor_names();
const std::vector<std::string>& interpolation_names();

struct Pairing {
  Detector detector = Detector::kAkaze;
  ImageDescriptor descriptor = ImageDescriptor::kAkaze;

  /// AKAZE, ORB and SuperPoint go only with themselves.
  bool is_valid() const;
  bool needs_surf() const { return detector == Detector::kSurf || descriptor == ImageDescriptor::kSurf; }
};

/// The detector's own descriptor, or BRIEF if it has none.
ImageDescriptor usual_descriptor(Detector detector);

struct KeypointMethod {
  Pairing pairing{};
  /// SuperPoint's ONNX file.
  std::filesystem::path model{};
  /// Wraps columns and mirrors rows first, or the borders would eat most of a low panorama.
  bool is_padded = true;
  /// AKAZE at its finest scales alone, and upright: enough from one frame to the next, and far faster.
  bool is_lean = false;
};

struct Keypoint {
  Eigen::Vector2f pixel;
  float strength = 0;
};

struct DescribedKeypoints {
  std::vector<Keypoint> keypoints;
  /// Equally many bytes for each: bits, or else floats.
  std::vector<uint8_t> descriptors;
  ImageDescriptor kind = ImageDescriptor::kAkaze;
};

struct KeypointMatch {
  uint32_t now;
  uint32_t before;
};

/// Safe from several threads at once.
class KeypointFinder {
 public:
  virtual ~KeypointFinder() = default;
  virtual std::vector<Keypoint> detect(const GreyImage& image) const = 0;
  virtual DescribedKeypoints describe(const GreyImage& image) const = 0;
};

/// Zhang et al.'s six metrics, of which robustness has three parts. All are means over the images.
struct KeypointScores {
  double keypoints = 0;
  double milliseconds = 0;
  double rotation = 0;
  double scale = 0;
  double blur = 0;
  double match_ratio = 0;
  double match_score = 0;
  double distinctiveness = 0;
};

/// What OpenCV does for us. It lives in a module, so that nothing else waits for it to load.
class Vision {
 public:
  virtual ~Vision() = default;
  virtual GreyImage resized(const GreyImage& image, size_t width, size_t height,
                            Interpolation interpolation) const = 0;
  virtual std::shared_ptr<const KeypointFinder> finder(const KeypointMethod& method) const = 0;
  virtual std::vector<KeypointMatch> mutual_matches(const DescribedKeypoints& now,
                                                    const DescribedKeypoints& before) const = 0;
  // Each fills in its own part of `scores`, from consecutive images.
  virtual void score_detector(const KeypointMethod& method, std::span<const GreyImage> images,
                              KeypointScores& scores, const Progress& progress) const = 0;
  virtual void score_matching(const KeypointMethod& method, std::span<const GreyImage> images,
                              KeypointScores& scores, const Progress& progress) const = 0;
};

const Vision& vision();

/// SURF is a module of its own, which packages leave out.
bool has_surf();
/// Throws a `UsageError` that says why a method cannot run.
void check_usable(const KeypointMethod& method);

}  // namespace backsight
