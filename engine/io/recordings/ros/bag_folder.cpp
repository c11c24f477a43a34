#include "engine/io/recordings/ros/bag_folder.hpp"

#include <yaml-cpp/yaml.h>

#include <cstring>

#include "engine/io/formats/formats.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/scan_file.hpp"

namespace backsight::ros {
namespace {

/// Tools unpack a part beside its packed form, or in its place.
std::filesystem::path part_or_twin(const std::filesystem::path& part) {
  const std::filesystem::path twin =
      part.extension() == ".zstd" ? part.parent_path() / part.stem() : std::filesystem::path(part) += ".zstd";
  std::error_code ignored;
  return !std::filesystem::exists(part, ignored) && std::filesystem::exists(twin, ignored) ? twin : part;
}

/// None if the folder has no metadata.yaml that can be read.
std::vector<std::filesystem::path> listed_parts(const std::filesystem::path& folder) {
  constexpr size_t kMostBytes = size_t{16} << 20U;
  const std::filesystem::path file = folder / "metadata.yaml";
  if (std::error_code ignored; !std::filesystem::is_regular_file(file, ignored)) return {};
  std::vector<std::filesystem::path> parts;
  try {
    const YAML::Node metadata = YAML::Load(read_text(file, kMostBytes));
    // Early versions put the folder's name in front.
    for (const auto& name : metadata["rosbag2_bagfile_information"]["relative_file_paths"])
      parts.push_back(part_or_twin(folder / std::filesystem::path(name.as<std::string>()).filename()));
  } catch (const YAML::Exception&) {
    return {};
  } catch (const InputError&) {
    return {};
  }
  // If its parts were all renamed, it says nothing of the folder.
  const auto is_there = [](const std::filesystem::path& part) {
    std::error_code ignored;
    return std::filesystem::exists(part, ignored);
  };
  if (std::ranges::none_of(parts, is_there) || !std::ranges::all_of(parts, is_bag)) return {};
  return parts;
}

}  // namespace

bool is_bag(const std::filesystem::path& file) {
  const Format* const format = find_format(file);
  std::error_code ignored;
  return format != nullptr && format->reader == open_ros_bag && !std::filesystem::is_directory(file, ignored);
}

bool is_bag_folder(const std::filesystem::path& path) {
  std::error_code ignored;
  return std::filesystem::is_directory(path, ignored) && is_bag(scan_files_in({path}).front());
}

std::vector<std::filesystem::path> parts_in(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> parts = listed_parts(folder);
  if (!parts.empty()) return parts;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator(folder, ignored)) {
    if (entry.is_regular_file(ignored) && !entry.path().filename().string().starts_with('.') &&
        is_bag(entry.path()))
      parts.push_back(entry.path());
  }
  std::ranges::sort(parts,
                    [](const auto& a, const auto& b) { return ::strverscmp(a.c_str(), b.c_str()) < 0; });
  return parts;
}

}  // namespace backsight::ros
