// One libFuzzer target for each parser. The program's name says which: fuzz-e57, fuzz-las, fuzz-tables.
// Anything but an `InputError` is a finding.

#include <unistd.h>

#include <fstream>

#include "engine/io/bytes.hpp"
#include "engine/io/export/export.hpp"
#include "engine/io/formats/e57/pages.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/frame_file.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/recordings/ros/bag_folder.hpp"
#include "engine/io/recordings/ros/topic.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/io/tables/trajectory_file.hpp"
#include "engine/network/survey_tables.hpp"

namespace backsight::fuzzing {
namespace {

/// Random changes would never get past the checksums, so those are made to fit; but for one page in a few
/// inputs.
std::string with_checksums(std::string_view bytes) {
  std::string sealed;
  for (size_t place = 0; place < bytes.size(); place += e57::kPageSize)
    sealed += e57::sealed_page(bytes.substr(place, e57::kPagePayload));
  return bytes.size() % 16 == 1 ? std::string(bytes) : sealed;
}

void attempt(const std::function<void()>& read) {
  try {
    read();
  } catch (const InputError& error) {
    if (*error.what() == 0) std::abort();
  }
}

/// What was read is also written, and what was written must open again.
void read_and_write(const std::filesystem::path& file, size_t choice) {
  constexpr std::array kEndings = {".e57", ".las", ".ptx", ".ply", ".pcd", ".csv", ".pts"};
  std::filesystem::path copy;
  attempt([&] {
    ExportRequest request{{},
                          file.parent_path() / (std::string("copy") + kEndings[choice % kEndings.size()])};
    for (const ScanPtr& scan : load_scans(file))
      request.scans.push_back(exported(*scan, turn_about_z(choice % 2 == 0 ? 0 : 1)));
    if (choice % 3 != 0) return;
    ExportPlan(request).write();
    copy = request.destination;
  });
  if (!copy.empty()) summarise_file(copy);
}

void fuzz(std::string_view kind, std::string_view bytes) {
  static const std::filesystem::path kFolder =
      std::filesystem::temp_directory_path() / ("backsight-fuzz-" + std::to_string(::getpid()));
  static const bool kIsMade = std::filesystem::create_directories(kFolder) &&
                              std::atexit([] { std::filesystem::remove_all(kFolder); }) == 0;
  const std::filesystem::path file = kFolder / ("input." + std::string(kind));
  if (kind == "pcap" || kind == "pgm") {
    // The metadata comes first, up to a zero byte.
    const std::string_view metadata = bytes.substr(0, bytes.find('\0'));
    std::ofstream(kFolder / (kind == "pcap" ? "input.json" : "input.yaml")) << metadata;
    bytes.remove_prefix(std::min(bytes.size(), metadata.size() + 1));
  }
  if (kIsMade) std::ofstream(file, std::ios::binary) << (kind == "e57" ? with_checksums(bytes) : bytes);
  if (ros::is_bag(file)) {
    attempt([&] {
      const auto frames = frames_of(ros::open_topic({&file, 1}, "", {}));
      for (size_t i = 0; i < std::min<size_t>(frames->size(), 20); ++i) attempt([&] { frames->frame(i, 1); });
    });
  }
  if (kind != "tables") {
    read_and_write(file, bytes.size() / 4);
    if (bytes.size() % 4 == 0) attempt([&] { read_lidar_frame(file); });
    return;
  }
  const std::vector<StationNames> stations = {{"a", "a.ply"}, {"b", "b.e57"}};
  attempt([&] { read_matrix(file); });
  attempt([&] { read_trajectory(file); });
  attempt([&] { read_kitti_calibration(file); });
  attempt([&] { read_priors(file, stations); });
  attempt([&] { read_control(file, stations); });
  attempt([&] { read_point_pairs(file); });
}

}  // namespace
}  // namespace backsight::fuzzing

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's own
extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  static const std::string kKind =
      std::string(program_invocation_short_name).substr(std::string_view("fuzz-").size());
  backsight::fuzzing::fuzz(kKind, {reinterpret_cast<const char*>(data), size});
  return 0;
}
