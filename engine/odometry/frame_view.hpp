#pragma once

#include "engine/method/sampler.hpp"
#include "engine/odometry/sequence.hpp"

namespace backsight {

/// One frame as people look at it: its pictures, its keypoints, and their matches with the frame before.
struct FrameView {
  /// The sampler may be empty. `earlier` saves work if it happens to show the frame before.
  FrameView(const Sequence& sequence, size_t frame_index, const SampleFunction& sampler,
            const FrameView* earlier = nullptr);
  FrameView(const FrameView&) = delete;
  FrameView& operator=(const FrameView&) = delete;
  ~FrameView() = default;

  size_t index;
  LidarFrame frame;
  LidarImage image{frame};
  std::map<Channel, GreyImage> pictures;
  /// Always with landmarks.
  SampledPoints sample;
  /// Those that one motion explains.
  std::vector<LandmarkMatch> matches;
};

/// For `evaluate_keypoints`: up to `most` pictures from image files, or of the frames of a sequence. Without
/// a channel, the one that shows texture best.
std::vector<GreyImage> consecutive_pictures(const std::vector<std::filesystem::path>& paths,
                                            std::optional<Channel> channel, size_t most,
                                            const Progress& progress = {}, const std::string& topic = {});

}  // namespace backsight
