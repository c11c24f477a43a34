#include "engine/io/formats.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/io/input_file.hpp"

namespace backsight {
namespace {

const Format& format_by_ending(const std::filesystem::path& path, bool writing) {
  const std::string name = lower_case(path.filename().string());
  std::vector<std::string> known;
  for (const Format& format : formats()) {
    if (writing && format.create == nullptr) continue;
    for (const std::string& ending : format.endings) {
      if (name.ends_with(ending)) return format;
      known.push_back(ending);
    }
  }
  // A missing file or a folder is the likelier mistake, and has its own message.
  if (!writing) const InputFile probe(path);
  throw InputError(path, fmt::format("cannot {} this type of file; use {}", writing ? "write" : "read",
                                     fmt::join(known, ", ")));
}

}  // namespace

const std::vector<Format>& formats() {
  static const std::vector<Format> kFormats = {
      {"PLY", {".ply"}, open_ply, create_ply},
      {"PCD", {".pcd"}, open_pcd},
      {"Text", {".xyz", ".csv", ".txt", ".asc", ".tsv", ".pts"}, open_text_table},
      {"nuScenes", {".pcd.bin"}, open_nuscenes},
      {"KITTI", {".bin"}, open_kitti},
  };
  return kFormats;
}

const Format& format_for_reading(const std::filesystem::path& path) {
  return format_by_ending(path, false);
}

const Format& format_for_writing(const std::filesystem::path& path) {
  return format_by_ending(path, true);
}

}  // namespace backsight
