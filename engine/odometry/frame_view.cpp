#include "engine/odometry/frame_view.hpp"

#include "engine/io/formats/formats.hpp"
#include "engine/io/scan_file.hpp"

namespace backsight {
namespace {

SampledPoints sample_with_landmarks(const LidarFrame& frame, const SampleFunction& sampler) {
  SampledPoints sample = sampler ? sampler(frame) : SampledPoints();
  if (!sample.landmarks) sample.landmarks = find_landmarks(LidarImage(frame));
  return sample;
}

std::optional<Landmarks> landmarks_before(const Sequence& sequence, size_t index,
                                          const SampleFunction& sampler, const FrameView* earlier) {
  if (index == 0) return std::nullopt;
  if (earlier != nullptr && earlier->index + 1 == index) return earlier->sample.landmarks;
  try {
    return sample_with_landmarks(sequence.frame(index - 1), sampler).landmarks;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

}  // namespace

FrameView::FrameView(const Sequence& sequence, size_t frame_index, const SampleFunction& sampler,
                     const FrameView* earlier)
    : index(frame_index), frame(sequence.frame(index)), sample(sample_with_landmarks(frame, sampler)) {
  for (size_t i = 0; i < kChannelNames.size(); ++i) {
    if (const auto channel = static_cast<Channel>(i); frame.has(channel))
      pictures[channel] = image.picture(channel);
  }
  const std::optional<Landmarks> before = landmarks_before(sequence, index, sampler, earlier);
  if (!before) return;
  if (const std::optional<ImageMotion> motion =
          motion_from_matches(match_landmarks(*sample.landmarks, *before), Vector6d::Zero()))
    matches = motion->inliers;
}

std::vector<GreyImage> consecutive_pictures(const std::vector<std::filesystem::path>& paths,
                                            std::optional<Channel> channel, size_t most,
                                            const Progress& progress, const std::string& topic) {
  const auto is_image = [](const std::filesystem::path& file) {
    return find_format(file) != nullptr && find_format(file)->reader == open_image;
  };
  std::vector<GreyImage> pictures;
  std::vector<std::filesystem::path> files = scan_files_in(paths);
  if (std::ranges::any_of(files, is_image)) {
    for (const std::filesystem::path& file : files) {
      progress.throw_if_cancelled();
      if (is_image(file) && pictures.size() < most) pictures.push_back(read_grey_image(file));
    }
    return pictures;
  }
  const Sequence sequence(paths, progress, topic);
  for (size_t i = 0; i < std::min(most, sequence.size()); ++i) {
    progress.throw_if_cancelled();
    const LidarFrame frame = sequence.frame(i);
    if (channel && !frame.has(*channel))
      throw InputError(sequence.file_of(i),
                       fmt::format("it has no {} channel", kChannelNames.at(static_cast<size_t>(*channel))));
    pictures.push_back(LidarImage(frame).picture(channel.value_or(frame.texture())));
  }
  return pictures;
}

}  // namespace backsight
