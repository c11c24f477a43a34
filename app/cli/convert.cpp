#include <fmt/format.h>

#include "app/cli/file_arguments.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/recordings/ros/bag_folder.hpp"
#include "engine/io/scan_file.hpp"

namespace backsight {
namespace {

class ConvertCommand : public Command {
 public:
  std::string name() const override { return "convert"; }
  std::string summary() const override {
    return "Write scans in another format, at full resolution and with their attributes";
  }

  void declare(Arguments& arguments) override {
    arguments.add("IN", "", input_, "The file to read, or a folder of them");
    arguments.add("OUT", "", output_, "The file to write; its ending chooses the format");
    arguments.add("--add", "FILE", others_, "Take in another file's scans too; may be repeated");
    arguments.add("--scan", scan_, 1, 1'000'000, "Take only the Nth scan of IN");
    arguments.add("--transform", "MATRIX", transform_, "Move the points by this pose");
    reading_.declare(arguments);
    writing_.declare(arguments);
  }

  Answer run(const Progress& progress) const override {
    std::vector<std::filesystem::path> paths = {input_};
    paths.insert(paths.end(), others_.begin(), others_.end());
    std::vector<std::filesystem::path> files;
    for (const std::filesystem::path& path : paths) {
      // A split bag is read as one.
      std::ranges::copy(ros::is_bag_folder(path) ? std::vector{path} : scan_files_in({path}),
                        std::back_inserter(files));
    }
    reading_.check(files);
    writing_.options();
    format_for_writing(output_);
    std::vector<FileToLoad> inputs;
    inputs.reserve(files.size());
    for (const std::filesystem::path& file : files)
      inputs.push_back(reading_.file_to_load(file, inputs.empty() ? scan_ : std::nullopt));
    const Pose pose = transform_.empty() ? Pose::Identity() : read_matrix(transform_);
    const ExportRequest request{scans_to_convert(inputs, pose, progress), output_, writing_.options()};
    Json json;
    WritePlan()
        .protect(files)
        .protect({transform_})
        .add(files_of(request))
        .carry_out([&] { json = writing_.run(request, progress); }, report_backups_in(json));
    json["file"] = output_;
    return {json, fmt::format("{} points {}written to {}\n", json["points"].get<uint64_t>(),
                              json["written"] ? "" : "would be ",
                              fmt::join(json["files"].get<std::vector<std::string>>(), ", "))};
  }

 private:
  std::string input_;
  std::string output_;
  std::vector<std::string> others_;
  std::optional<int> scan_;
  std::string transform_;
  ReadArguments reading_;
  ExportArguments writing_;
};

}  // namespace

std::unique_ptr<Command> make_convert_command() {
  return std::make_unique<ConvertCommand>();
}

}  // namespace backsight
