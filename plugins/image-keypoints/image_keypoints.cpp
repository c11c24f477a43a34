#include <numeric>
#include "engine/core/random.hpp"
#include "engine/geometry/cell.hpp"
#include "engine/method/sampler.hpp"

namespace backsight {

namespace image_keypoints {
namespace {

struct Options {
  enum class Windows : uint8_t { kIndoors, kOutdoors };

  Detector detector = Detector::kAkaze;
  /// Zero for the detector's own, else one more than the `ImageDescriptor`.
  int descriptor = 0;
  std::string model;
  Windows windows = Windows::kIndoors;
  double most_share = 9;
  double even_share = 4;
  bool drop_jumps = true;
  bool is_lean = true;
};

/// Collects a frame's points, each once.
class Selection {
 public:
  Selection(const LidarImage& image, const Options& options)
      : image_(image), options_(options), is_kept_(image.frame().points.size()) {}

  /// Each point by chance, the farther the likelier, so that every square metre gets as many.
  void add_evenly(const std::vector<uint32_t>& returns) {
    const Points& points = image_.frame().points;
    const double share = std::min(options_.even_share, options_.most_share) / 100;
    if (share * static_cast<double>(returns.size()) < 1) return;
    std::vector<float> ranges;
    for (size_t i = 0; i < returns.size(); i += 1 + returns.size() / 4999)
      ranges.push_back(points[returns[i]].norm());
    const auto count = static_cast<float>(ranges.size());
    // Beyond some range beams are too few to be even, and more weight would only draw the same ones.
    const float far = 2 * std::accumulate(ranges.begin(), ranges.end(), 0.0F) / count;
    float mean = 0;
    for (const float range : ranges) mean += std::min(range * range, far * far) / count;
    const auto chance = static_cast<float>(share) / mean;
    Random random(CellHash()(cell_of(points[returns[returns.size() / 2]], 1e4F)));
    double until_next = random.uniform();
    for (const uint32_t index : returns) {
      until_next -= chance * std::min(points[index].squaredNorm(), far * far);
      if (until_next > 0) continue;
      keep(index);
      until_next += random.uniform(0, 2);
    }
  }

  /// The window lies in the small picture, and each of its pixels stands for one of the full image.
  void add_window(const Keypoint& keypoint, const GreyImage& picture, int size) {
    const auto point_at = [&](int across, int down) {
      const Eigen::Vector2f pixel = full_size_pixel(
          keypoint.pixel.array().round() + Eigen::Array2i(across, down).cast<float>(), picture, image_);
      return image_.point_at(floor_to_int(pixel.x()), floor_to_int(pixel.y()));
    };
    const Points& points = image_.frame().points;
    const uint32_t centre = point_at(0, 0);
    const bool checks_range = options_.drop_jumps && centre != LidarImage::kNoReturn;
    for (int down = -size / 2; down <= size / 2; ++down) {
      for (int across = -size / 2; across <= size / 2; ++across) {
        const uint32_t point = point_at(across, down);
        if (point == LidarImage::kNoReturn) continue;
        if (!checks_range || std::abs(points[point].norm() / points[centre].norm() - 1) < 0.25F) keep(point);
      }
    }
  }

  std::vector<uint32_t> kept;

 private:
  void keep(uint32_t point) {
    if (is_kept_[point]) return;
    is_kept_[point] = true;
    kept.push_back(point);
  }

  const LidarImage& image_;
  const Options& options_;
  std::vector<bool> is_kept_;
};

SampledPoints sample_frame(const LidarFrame& frame, const KeypointFinder& finder, const Options& options) {
  const LidarImage image(frame);
  const GreyImage picture = small_picture(image, frame.texture());
  Landmarks landmarks = find_landmarks(image, picture, finder);
  std::array<std::vector<Keypoint>, 2> keypoints = {landmarks.described.keypoints, {}};
  if (frame.texture() != Channel::kRange) keypoints[1] = finder.detect(small_picture(image, Channel::kRange));
  const std::array<int, 2> sizes =
      options.windows == Options::Windows::kIndoors ? std::array{5, 5} : std::array{4, 7};
  for (std::vector<Keypoint>& list : keypoints)
    std::ranges::stable_sort(list, std::greater(), &Keypoint::strength);

  const std::vector<uint32_t> returns = frame.returns();
  const auto most = static_cast<size_t>(options.most_share / 100 * static_cast<double>(returns.size()));
  Selection selection(image, options);
  selection.add_evenly(returns);
  for (size_t rank = 0;
       rank < std::max(keypoints[0].size(), keypoints[1].size()) && selection.kept.size() < most; ++rank) {
    for (const size_t list : {0, 1}) {
      if (rank < keypoints.at(list).size())
        selection.add_window(keypoints.at(list)[rank], picture, sizes.at(list));
    }
  }
  selection.kept.resize(std::min(most, selection.kept.size()));
  return {std::move(selection.kept), std::move(landmarks)};
}

SampleFunction prepare(const Options& options) {
  const ImageDescriptor descriptor = options.descriptor == 0
                                         ? usual_descriptor(options.detector)
                                         : static_cast<ImageDescriptor>(options.descriptor - 1);
  return [options,
          finder = vision().finder({{options.detector, descriptor}, options.model, true, options.is_lean})](
             const LidarFrame& frame) { return sample_frame(frame, *finder, options); };
}

Description<Options> describe() {
  std::vector<std::string> descriptors = image_descriptor_names();
  descriptors.insert(descriptors.begin(), kAutomatic);
  return Description<Options>()
      .choice(&Options::detector, detector_names(),
              {.key = "detector",
               .label = "Detector",
               .help = "What finds the keypoints in the signal and range images. SuperPoint needs a model."})
      .choice(&Options::windows, {"5_5", "4_7"},
              {.key = "windows",
               .label = "Windows",
               .help = "The side of the window kept round a keypoint, in pixels of the signal and of the "
                       "range image. Zhang et al. take 5_5 indoors and 4_7 outdoors."})
      .choice(&Options::descriptor, descriptors,
              {.key = "keypoint_descriptor",
               .label = "Keypoint descriptor",
               .help = "For matching keypoints between frames. Automatic is the detector's own, or BRIEF.",
               .advanced = true})
      .file(&Options::model, {.key = "model",
                              .label = "SuperPoint model",
                              .help = "An ONNX file with the network's two raw heads.",
                              .advanced = true})
      .number(&Options::most_share, 0.01, 100,
              {.key = "sample_share",
               .label = "Points kept",
               .help = "The largest share of a frame's points that is kept; the strongest keypoints come "
                       "first. Zhang et al. set no limit.",
               .unit = "%",
               .advanced = true})
      .number(&Options::even_share, 0, 100,
              {.key = "even_share",
               .label = "Even share",
               .help = "This share of the points is drawn evenly from the whole frame, since keypoints miss "
                       "a bare floor. Zhang et al. draw none.",
               .unit = "%",
               .advanced = true})
      .flag(&Options::drop_jumps, {.key = "drop_jumps",
                                   .label = "Drop jumps in depth",
                                   .help = "Leaves out a window's pixels that lie far in front of or behind "
                                           "its centre. Zhang et al. keep them.",
                                   .advanced = true})
      .flag(&Options::is_lean,
            {.key = "lean_akaze",
             .label = "Lean AKAZE",
             .help = "Runs AKAZE at its finest scale only, with upright descriptors. Zhang et al. use "
                     "OpenCV's defaults, which take several times as long.",
             .advanced = true});
}

}  // namespace

}  // namespace image_keypoints

const Method& plugin_method() {
  static const DescribedSampler<image_keypoints::Options> kMethod(
      "Keeps the points round the keypoints of a lidar's signal and range images, under a tenth of them.",
      image_keypoints::describe(), image_keypoints::prepare);
  return kMethod;
}

}  // namespace backsight
