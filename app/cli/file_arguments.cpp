#include "app/cli/file_arguments.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/core/units.hpp"
#include "engine/io/scan_file.hpp"

namespace backsight {
namespace {

/// The file is empty where the value is for all.
std::pair<std::string, std::string> file_and_value(const std::string& argument) {
  const size_t sign = argument.rfind('=');
  return {sign == std::string::npos ? "" : argument.substr(0, sign), argument.substr(sign + 1)};
}

bool names_file(const std::string& name, const std::filesystem::path& file) {
  std::error_code ignored;
  return name == file || name == file.filename() || std::filesystem::equivalent(name, file, ignored);
}

std::optional<std::string> value_for(const std::vector<std::string>& arguments,
                                     const std::filesystem::path& file) {
  std::optional<std::string> found;
  for (const std::string& argument : arguments) {
    const auto [name, value] = file_and_value(argument);
    if (name.empty() ? !found : names_file(name, file)) found = value;
  }
  return found;
}

}  // namespace

void ReadArguments::declare(Arguments& arguments) {
  arguments.add("--unit", "[FILE=]UNIT", units_,
                "The files' unit, or one file's: m, cm, mm, ft, us-ft, in, or metres per unit");
  arguments.add("--columns", "[FILE=]LIST", columns_,
                "Name a text file's columns, such as -,y,x,z,intensity; - passes one over");
  arguments.add("--topic", "[FILE=]TOPIC", topics_, "The topic to read of a ROS bag that has several");
}

void ReadArguments::check(const std::vector<std::filesystem::path>& files) const {
  for (const std::vector<std::string>* list : {&units_, &columns_, &topics_}) {
    for (const std::string& argument : *list) {
      const std::pair parts = file_and_value(argument);
      if (!parts.first.empty() && std::none_of(files.begin(), files.end(), [&](const auto& file) {
            return names_file(parts.first, file);
          }))
        throw UsageError(fmt::format("{}: {} is not one of the files", argument, parts.first));
      if (list == &units_ && !unit_named(parts.second))
        throw UsageError(
            fmt::format("--unit {}: use m, cm, mm, ft, us-ft, in, or the metres in one unit", argument));
    }
  }
}

ReadHints ReadArguments::hints_for(const std::filesystem::path& file) const {
  ReadHints hints{.topic = value_for(topics_, file).value_or("")};
  if (const std::optional<std::string> unit = value_for(units_, file))
    hints.metres_per_unit = unit_named(*unit);
  if (const std::optional<std::string> list = value_for(columns_, file)) {
    std::vector<std::string_view> names;
    split(*list, ',', names);
    hints.columns.assign(names.begin(), names.end());
  }
  return hints;
}

FileToLoad ReadArguments::file_to_load(const std::filesystem::path& file, std::optional<int> number) const {
  return {file, hints_for(file), number ? std::optional<size_t>(*number - 1) : std::nullopt};
}

void PairArguments::declare(Arguments& arguments) {
  arguments.add("SOURCE", "", files[0], "The scan that moves");
  arguments.add("TARGET", "", files[1], "The scan that stays");
  arguments.add("--source-scan", numbers_[0], 1, 1'000'000, "Take the Nth scan of SOURCE");
  arguments.add("--target-scan", numbers_[1], 1, 1'000'000, "Take the Nth scan of TARGET");
  reading_.declare(arguments);
}

std::pair<ScanPtr, ScanPtr> PairArguments::load(const Progress& progress) const {
  reading_.check({files[0], files[1]});
  const auto file = [&](size_t role) { return reading_.file_to_load(files[role], numbers_[role]); };
  std::pair scans = open_pair(file(0), file(1), progress);
  for (const ScanPtr& scan : {scans.first, scans.second}) {
    for (const std::string& remark : remarks_on(*scan))
      fmt::print(stderr, "backsight-cli: warning: {}\n", remark);
  }
  return scans;
}

Section parse_box(const std::string& text) {
  std::vector<std::string_view> cells;
  split(text, ',', cells);
  Section section;
  bool is_sound = cells.size() == 6;
  for (int i = 0; is_sound && i < 6; ++i) {
    if (!cells[i].empty())
      (i % 2 == 0 ? section.box.min() : section.box.max())[i / 2] =
          parse_number(cells[i]).value_or(std::nan(""));
    is_sound = section.box.min()[i / 2] <= section.box.max()[i / 2];
  }
  if (!is_sound) throw UsageError("'" + text + "' is no box; give X0,X1,Y0,Y1,Z0,Z1, each pair ascending");
  return section;
}

void ExportArguments::declare(Arguments& arguments) {
  arguments.add_flag("--each", options_.file_per_station, "Write a file for each station: OUT-NAME");
  arguments.add("--thin", options_.spacing, 1e-9, 1e9, "Keep one point in each cube of this size");
  arguments.add("--las-version", "1.N", las_version_, "1.0 to 1.5 (default: the source's, else 1.4)");
  arguments.add_flag("--poses", options_.with_poses,
                     "Also write OUT-poses.csv, and a 4x4 matrix for each station");
  arguments.add_flag("--dry-run", is_dry_run_, "Only say what the output could not keep");
}

ExportOptions ExportArguments::options() const {
  ExportOptions options = options_;
  if (las_version_.empty()) return options;
  if (las_version_.size() != 3 || las_version_ < "1.0" || las_version_ > "1.5")
    throw UsageError("--las-version " + las_version_ + ": use one of 1.0 to 1.5");
  options.las_version = las_version_[2] - '0';
  return options;
}

Json ExportArguments::run(ExportRequest request, const Progress& progress) const {
  request.options = options();
  return answer_for(run_export(request, is_dry_run_, tell, progress));
}

Json ExportArguments::answer_for(const WrittenCloud& cloud) const {
  Json json = {{"points", cloud.points},
               {"files", Json::array()},
               {"warnings", cloud.losses},
               {"written", !is_dry_run_}};
  for (const std::filesystem::path& file : cloud.files) json["files"].push_back(file.string());
  return json;
}

}  // namespace backsight
