#include <fmt/format.h>

#include "app/cli/command.hpp"
#include "engine/core/text.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/odometry/frame_view.hpp"
#include "engine/report/comparison_tables.hpp"
#include "engine/report/keypoint_report.hpp"
#include "engine/report/plain_text.hpp"

namespace backsight {
namespace {

/// The enumerators of these names; "all" stands for each.
template <class Enum>
std::vector<Enum> named_among(const std::vector<std::string>& given, const std::vector<std::string>& names,
                              const char* option) {
  Parameter choice{.key = option, .type = Parameter::Type::kChoice, .choices = names};
  std::vector<Enum> chosen;
  for (const std::string& name : std::ranges::count(given, "all") > 0 ? names : given)
    chosen.push_back(static_cast<Enum>(static_cast<int>(choice.parse(name))));
  return chosen;
}

ImageSize parse_image_size(const std::string& text) {
  const size_t cross = text.find('x');
  const ImageSize size{parse_count(text.substr(0, cross)).value_or(0),
                       parse_count(text.substr(cross + 1)).value_or(0)};
  if (cross == std::string::npos || std::min(size.width, size.height) < 16 || size.width > 4096 ||
      size.height > 1024)
    throw UsageError("--size " + excerpt(text) + ": it must be all, or WIDTHxHEIGHT from 16x16 to 4096x1024");
  return size;
}

class KeypointsCommand : public Command {
 public:
  std::string name() const override { return "keypoints"; }
  std::string summary() const override {
    return "Compare keypoint detectors and descriptors on consecutive lidar images";
  }

  void declare(Arguments& arguments) override {
    arguments.add("FILE", "", files_, "Images in their order, or a sequence as for `odometry`");
    arguments.add("--topic", "TOPIC", topic_, "The topic to read of a ROS bag that has several");
    arguments.add("--detector", "NAME", detectors_, "Try only this detector; may be repeated");
    arguments.add("--descriptor", "NAME", descriptors_, "Try only this descriptor; may be repeated");
    arguments.add(
        "--size", "WxH", sizes_,
        "Resize to this, or to all sizes of Zhang et al. (2023); may be repeated (default: 1024x64)");
    arguments.add("--interpolation", "NAME", interpolations_,
                  "linear (default), area, cubic, lanczos, nearest or all; may be repeated");
    arguments.add("--model", "ONNX", model_, "SuperPoint's network; without one it is left out");
    arguments.add("--channel", "NAME", channel_,
                  "Of a sequence: range, signal (default), reflectivity or near-infrared");
    arguments.add("--frames", frames_, 2, 100'000, "Use the first N images (default: 10)");
    arguments.add_flag("--no-padding", is_unpadded_, "Leave the borders unpadded, as Zhang et al. (2023) do");
    arguments.add("--csv", "FILE", csv_, "Write the table");
    arguments.add("--report", "FILE", report_, "Write the table and the plots as HTML");
  }

  Answer run(const Progress& progress) const override {
    const EvaluationRequest request = chosen_request();
    std::optional<Channel> channel;
    if (!channel_.empty())
      channel =
          named_among<Channel>({channel_}, {kChannelNames.begin(), kChannelNames.end()}, "--channel").front();
    std::vector<std::filesystem::path> inputs(files_.begin(), files_.end());
    WritePlan plan;
    plan.protect(inputs).add({csv_, report_});
    const std::vector<GreyImage> pictures =
        consecutive_pictures(inputs, channel, frames_.value_or(10), progress.part(0, 0.02), topic_);
    const std::vector<EvaluationRow> rows = evaluate_keypoints(pictures, request, progress.part(0.02, 1));
    const Table table = keypoint_table(rows);
    Answer answer{{{"images", pictures.size()}, {"rows", Json::array()}}, table_text(table)};
    const auto write = [&] {
      if (!csv_.empty()) write_atomically(csv_, csv_text(table));
      if (!report_.empty()) write_atomically(report_, keypoint_report_html(rows));
    };
    plan.carry_out(write, report_backups_in(answer.json));
    for (const std::vector<Table::Entry>& row : table.rows) {
      Json& json = answer.json["rows"].emplace_back();
      for (size_t i = 0; i < row.size(); ++i)
        json[table.columns[i].key] = row[i].number ? Json(*row[i].number) : Json(row[i].text);
    }
    return answer;
  }

 private:
  EvaluationRequest chosen_request() const {
    EvaluationRequest request{
        named_among<Detector>(detectors_, detector_names(), "--detector"),
        named_among<ImageDescriptor>(descriptors_, image_descriptor_names(), "--descriptor")};
    if (std::ranges::count(detectors_, "all") > 0) request.detectors.clear();
    if (std::ranges::count(descriptors_, "all") > 0) request.descriptors.clear();
    if (!interpolations_.empty())
      request.interpolations =
          named_among<Interpolation>(interpolations_, interpolation_names(), "--interpolation");
    if (!sizes_.empty()) request.sizes.clear();
    for (const std::string& size : sizes_)
      std::ranges::copy(size == "all" ? published_sizes() : std::vector{parse_image_size(size)},
                        std::back_inserter(request.sizes));
    request.model = model_;
    request.is_padded = !is_unpadded_;
    return request;
  }

  std::vector<std::string> files_;
  std::string topic_;
  std::vector<std::string> detectors_;
  std::vector<std::string> descriptors_;
  std::vector<std::string> sizes_;
  std::vector<std::string> interpolations_;
  std::string model_;
  std::string channel_;
  std::optional<int> frames_;
  bool is_unpadded_ = false;
  std::string csv_;
  std::string report_;
};

}  // namespace

std::unique_ptr<Command> make_keypoints_command() {
  return std::make_unique<KeypointsCommand>();
}

}  // namespace backsight
