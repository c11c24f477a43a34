#include <fmt/format.h>

#include "app/cli/command.hpp"
#include "engine/core/text.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/odometry/frame_view.hpp"
#include "engine/workflow/plugins/plugin_registry.hpp"

namespace backsight {
namespace {

Json pixel_json(const Eigen::Vector2f& pixel) {
  return {pixel.x(), pixel.y()};
}

class ImagesCommand : public Command {
 public:
  std::string name() const override { return "images"; }
  std::string summary() const override {
    return "Make the images of one lidar frame, with its keypoints and matches";
  }

  void declare(Arguments& arguments) override {
    arguments.add("FILE", "", files_, "A scan, or a sequence as for `odometry`");
    arguments.add("--topic", "TOPIC", topic_, "The topic to read of a ROS bag that has several");
    arguments.add("--frame", frame_, 1, 1'000'000'000, "Which frame of a sequence (default: 1)");
    arguments.add("--out", "FOLDER", folder_, "Write a PNG for each channel; the folder is made if need be");
    arguments.add("--pixel", "X,Y", pixels_, "Give the point that this pixel shows; may be repeated");
    arguments.add("--set", "KEY=VALUE", settings_,
                  "Set a parameter of the sampler image-keypoints; may be repeated");
  }

  Answer run(const Progress& progress) const override {
    const Sampler& sampler = installed_plugins().sampler("image-keypoints");
    Settings settings;
    for (const std::string& setting : settings_) assign_setting(setting, settings);
    validate(settings, sampler.parameters());
    const Sequence sequence({files_.begin(), files_.end()}, progress, topic_);
    const auto number = static_cast<size_t>(frame_.value_or(1));
    if (number > sequence.size())
      throw UsageError(fmt::format("--frame {}: there are {} frames", number, sequence.size()));
    const FrameView view(sequence, number - 1, sampler.prepare(settings));
    const std::vector<Landmark>& landmarks = view.sample.landmarks->lifted;
    Answer answer{
        {{"width", view.image.width()},
         {"height", view.image.height()},
         {"channels", Json::array()},
         {"keypoints", Json::array()},
         {"matches", Json::array()},
         {"kept_points", view.sample.kept.size()}},
        fmt::format("{} by {} pixels, {} keypoints, {} matches with the frame before, {} points kept\n",
                    view.image.width(), view.image.height(), landmarks.size(), view.matches.size(),
                    view.sample.kept.size())};
    for (const Landmark& landmark : landmarks) answer.json["keypoints"].push_back(pixel_json(landmark.pixel));
    for (const LandmarkMatch& match : view.matches)
      answer.json["matches"].push_back(
          {{"now", pixel_json(match.now.pixel)}, {"before", pixel_json(match.before.pixel)}});
    for (const std::string& pixel : pixels_) describe_pixel(view, pixel, answer);
    std::vector<std::filesystem::path> files;
    for (const auto& [channel, picture] : view.pictures) {
      const std::string channel_name = kChannelNames.at(static_cast<size_t>(channel));
      answer.json["channels"].push_back(channel_name);
      if (folder_.empty()) continue;
      files.push_back(std::filesystem::path(folder_) / fmt::format("frame-{}-{}.png", number, channel_name));
      answer.json["files"].push_back(files.back().string());
      answer.text += files.back().string() + "\n";
    }
    if (folder_.empty()) return answer;
    make_folder(folder_);
    const auto write = [&] {
      auto file = files.begin();
      for (const auto& [channel, picture] : view.pictures)
        write_atomically(*file++, png_bytes(picture, greys()));
    };
    WritePlan().protect(sequence.inputs()).add(files).carry_out(write, report_backups_in(answer.json));
    return answer;
  }

 private:
  static std::vector<uint32_t> greys() {
    std::vector<uint32_t> palette;
    while (palette.size() < 256) palette.push_back(0x010101 * palette.size());
    return palette;
  }

  static void describe_pixel(const FrameView& view, const std::string& text, Answer& answer) {
    const size_t comma = text.find(',');
    const uint64_t x = parse_count(text.substr(0, comma)).value_or(UINT64_MAX);
    const uint64_t y = parse_count(text.substr(comma + 1)).value_or(UINT64_MAX);
    if (comma == std::string::npos || std::cmp_greater_equal(x, view.image.width()) ||
        std::cmp_greater_equal(y, view.image.height()))
      throw UsageError(fmt::format("--pixel {}: it must be X,Y from 0,0 to {},{}", excerpt(text),
                                   view.image.width() - 1, view.image.height() - 1));
    const uint32_t point = view.image.point_at(static_cast<int>(x), static_cast<int>(y));
    const std::optional<Eigen::Vector3d> place =
        point == LidarImage::kNoReturn ? std::nullopt : std::optional(view.frame.in_file(point));
    answer.json["points"].push_back(or_null(place));
    answer.text += fmt::format(
        "{},{}: {}\n", x, y,
        place ? fmt::format("{:.4f} {:.4f} {:.4f}", place->x(), place->y(), place->z()) : "no return");
  }

  std::vector<std::string> files_;
  std::string topic_;
  std::optional<int> frame_;
  std::string folder_;
  std::vector<std::string> pixels_;
  std::vector<std::string> settings_;
};

}  // namespace

std::unique_ptr<Command> make_images_command() {
  return std::make_unique<ImagesCommand>();
}

}  // namespace backsight
