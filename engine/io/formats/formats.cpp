#include "engine/io/formats/formats.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/io/formats/foreign_formats.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/recordings/ouster/capture.hpp"
#include "engine/io/recordings/ros/bag_folder.hpp"
#include "engine/io/recordings/ros/topic.hpp"
#include "engine/io/recordings/velodyne/capture.hpp"

namespace backsight {
namespace {

const Format& format_by_ending(const std::filesystem::path& path, bool writing) {
  const Format* const found = find_format(path);
  if (found != nullptr && (!writing || found->output != nullptr)) return *found;
  std::vector<std::string> known;
  for (const Format& format : formats()) {
    if (!writing || format.output != nullptr)
      known.insert(known.end(), format.endings.begin(), format.endings.end());
  }
  // A missing file or a folder is the likelier mistake, and has its own message.
  if (!writing) const InputFile probe(path);
  throw InputError(path, fmt::format("cannot {} this type of file; use {}", writing ? "write" : "read",
                                     fmt::join(known, ", ")));
}

std::unique_ptr<ScanReader> open_velodyne(const Opening& opening) {
  return reader_of(velodyne::open_capture(opening.path, opening.progress));
}

}  // namespace

std::unique_ptr<ScanReader> open_ouster(const Opening& opening) {
  return reader_of(std::make_shared<ouster::Capture>(opening.path, opening.progress));
}

std::unique_ptr<ScanReader> open_ros_bag(const Opening& opening) {
  std::vector<std::filesystem::path> parts = ros::parts_in(opening.path);
  if (parts.empty()) parts = {opening.path};
  return reader_of(ros::open_topic(parts, opening.hints.topic, opening.progress));
}

const std::vector<Format>& formats() {
  static const std::vector<Format> kFormats = {
      {"E57", {".e57"}, open_e57, &kE57Output},
      {"LAS", {".las"}, open_las, &kLasOutput},
      {"LAZ", {".laz"}, open_las, &kLazOutput},
      {"PTX", {".ptx"}, open_ptx, &kPtxOutput},
      {"PLY", {".ply"}, open_ply, &kPlyOutput},
      {"PCD", {".pcd"}, open_pcd, &kPcdOutput},
      {"Text", {".xyz", ".csv", ".txt", ".asc", ".tsv"}, open_text_table, &kTextOutput},
      {"Text", {".pts"}, open_text_table, &kPtsOutput},
      {"OBJ", {".obj"}, open_obj},
      {"STL", {".stl"}, open_stl},
      {"glTF", {".gltf", ".glb"}, open_gltf},
      {"nuScenes", {".pcd.bin"}, open_nuscenes},
      {"KITTI", {".bin"}, open_kitti},
      {"Ouster", {".pcap", ".pcapng"}, open_ouster},
      {"ROS bag", {".bag", ".bag.active", ".mcap", ".db3", ".mcap.zstd", ".db3.zstd"}, open_ros_bag},
      {"CARMEN", {".log", ".log.gz", ".clf"}, open_carmen},
      {"Image", {".png", ".pgm"}, open_image},
  };
  return kFormats;
}

const Format* find_format(const std::filesystem::path& path) {
  const std::string name = lower_case(path.filename().string());
  for (const Format& format : formats()) {
    for (const std::string& ending : format.endings) {
      if (name.ends_with(ending)) return &format;
    }
  }
  return nullptr;
}

const Format& format_for_reading(const std::filesystem::path& path) {
  // It shares its endings with Ouster.
  static const Format kVelodyne = {"Velodyne", {}, open_velodyne};
  if (!ros::parts_in(path).empty()) return *std::ranges::find(formats(), &open_ros_bag, &Format::reader);
  refuse_foreign_format(path);
  return velodyne::is_capture(path) ? kVelodyne : format_by_ending(path, false);
}

const Format& format_for_writing(const std::filesystem::path& path) {
  return format_by_ending(path, true);
}

}  // namespace backsight
