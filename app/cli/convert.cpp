#include <fmt/format.h>

#include "app/cli/file_arguments.hpp"
#include "engine/io/formats.hpp"
#include "engine/io/matrix_file.hpp"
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
    std::vector<std::filesystem::path> files = {input_};
    files.insert(files.end(), others_.begin(), others_.end());
    files = scan_files_in(files);
    reading_.check(files);
    writing_.options();
    format_for_writing(output_);
    Json json = writing_.run({scans_in(files, progress), output_, {}, {}, {transform_}}, progress);
    json["file"] = output_;
    return {json, fmt::format("{} points {}written to {}\n", json["points"].get<uint64_t>(),
                              json["written"] ? "" : "would be ",
                              fmt::join(json["files"].get<std::vector<std::string>>(), ", "))};
  }

 private:
  /// Later files are brought to the unit of the first that states one.
  std::vector<ExportedScan> scans_in(const std::vector<std::filesystem::path>& files,
                                     const Progress& progress) const {
    const Pose pose = transform_.empty() ? Pose::Identity() : read_matrix(transform_);
    std::vector<ExportedScan> scans;
    std::optional<Eigen::Vector3d> first_units;
    for (const std::filesystem::path& file : files) {
      const ReadHints hints = reading_.hints_for(file);
      const std::vector<ScanHeader> headers =
          format_for_reading(file).open(file, hints, progress.part(0, 0))->scans();
      const bool takes_one = scan_ && &file == files.data();
      if (headers.empty()) throw InputError(file, "the file holds no scans");
      if (takes_one && *scan_ > std::ssize(headers))
        throw InputError(file, fmt::format("it has no scan {}; it holds {}", *scan_, headers.size()));
      for (int index = 0; index < std::ssize(headers); ++index) {
        if (takes_one && index + 1 != *scan_) continue;
        scans.push_back({source_at(file, index), pose, {}, hints});
        const std::optional<double> unit =
            hints.metres_per_unit ? hints.metres_per_unit : headers[index].metres_per_unit;
        if (!unit) continue;
        const Eigen::Vector3d units(
            *unit, *unit,
            hints.metres_per_unit ? *unit : headers[index].metres_per_height_unit.value_or(*unit));
        if (!first_units) first_units = units;
        scans.back().scale = units.cwiseQuotient(*first_units);
      }
    }
    return scans;
  }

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
