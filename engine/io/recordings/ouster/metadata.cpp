#include "engine/io/recordings/ouster/metadata.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "engine/core/error.hpp"
#include "engine/core/text.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/matrix_file.hpp"

namespace backsight::ouster {
namespace {

constexpr size_t kMostMetadataBytes = size_t{16} << 20U;

/// The keys of all sections in one object: no two that matter share a name.
nlohmann::json flattened(const std::filesystem::path& file, std::string_view text) {
  const auto refuse_depth = [&](int depth, auto /*event*/, const auto& /*parsed*/) {
    if (depth > 32) throw InputError(file, "its JSON is nested deeper than any sensor's");
    return true;
  };
  const nlohmann::json whole = nlohmann::json::parse(text, refuse_depth);
  nlohmann::json flat = whole;
  for (const char* section :
       {"config_params", "beam_intrinsics", "lidar_intrinsics", "data_format", "lidar_data_format"}) {
    if (whole.contains(section)) flat.update(whole[section]);
  }
  return flat;
}

double number_within(const std::filesystem::path& file, const nlohmann::json& value, const char* key,
                     double least, double most) {
  if (!value.is_number() || !(value.get<double>() >= least && value.get<double>() <= most))
    throw InputError(
        file, fmt::format("{} is {}, not a number from {} to {}", key, excerpt(value.dump()), least, most));
  return value;
}

std::vector<double> list_of(const std::filesystem::path& file, const nlohmann::json& json, const char* key,
                            size_t count, double most) {
  if (!json.contains(key) || !json[key].is_array() || json[key].size() != count)
    throw InputError(file, fmt::format("{} must be a list of {} numbers", key, count));
  std::vector<double> values;
  for (const nlohmann::json& value : json[key])
    values.push_back(number_within(file, value, key, -most, most));
  return values;
}

SpinningLidar lidar_in(const std::filesystem::path& file, const nlohmann::json& json) {
  const auto number = [&](const char* key, double usual, double least, double most) {
    return number_within(file, json.value(key, nlohmann::json(usual)), key, least, most);
  };
  if (!json.contains("beam_altitude_angles"))
    throw InputError(file, "it has no beam_altitude_angles, so it is not an Ouster sensor's metadata");
  const size_t rows = std::clamp<size_t>(json["beam_altitude_angles"].size(), 1, 512);
  const std::string mode = json.value("lidar_mode", "1024x10");
  const size_t cross = mode.find('x');
  SpinningLidar lidar;
  lidar.columns = static_cast<uint32_t>(
      number("columns_per_frame", parse_number(mode.substr(0, cross)).value_or(0), 16, 8192));
  lidar.turns_per_second =
      static_cast<int>(number("fps", parse_number(mode.substr(cross + 1)).value_or(10), 1, 100));
  lidar.altitudes = list_of(file, json, "beam_altitude_angles", rows, 180);
  lidar.azimuths = list_of(file, json, "beam_azimuth_angles", rows, 360);
  lidar.derive_shifts();
  if (json.contains("pixel_shift_by_row"))
    std::ranges::transform(list_of(file, json, "pixel_shift_by_row", rows, 8192), lidar.shifts.begin(),
                           [](double shift) { return static_cast<int>(shift); });
  lidar.beam_origin.x() = number("lidar_origin_to_beam_origin_mm", 12.163, 0, 1000) / 1000;
  if (json.contains("beam_to_lidar_transform")) {
    const std::vector<double> matrix = list_of(file, json, "beam_to_lidar_transform", 16, 1000);
    lidar.beam_origin = Eigen::Vector2d(matrix[3], matrix[11]) / 1000;
  }
  lidar.sensor_from_lidar = translation_by({0, 0, 0.03618}) * turn_about_z(std::numbers::pi);
  if (json.contains("lidar_to_sensor_transform")) {
    lidar.sensor_from_lidar.matrix() =
        Eigen::Matrix4d(list_of(file, json, "lidar_to_sensor_transform", 16, 1e4).data()).transpose();
    lidar.sensor_from_lidar.translation() /= 1000;
    if (const std::string fault = fault_of_pose(lidar.sensor_from_lidar.matrix()); !fault.empty())
      throw InputError(file, "lidar_to_sensor_transform: " + fault);
  }
  return lidar;
}

Metadata metadata_in(const std::filesystem::path& file, const nlohmann::json& json) {
  Metadata metadata{lidar_in(file, json)};
  const std::string name = json.value("udp_profile_lidar", "LEGACY");
  const auto profile = std::ranges::find(profiles(), name, &Profile::name);
  if (profile == profiles().end())
    throw InputError(file, "the packet profile " + excerpt(name) + " is not known");
  metadata.profile = &*profile;
  metadata.has_safety_header = name.starts_with("FUSA") || json.value("header_type", "") == "FUSA";
  metadata.columns_per_packet = static_cast<uint32_t>(
      number_within(file, json.value("columns_per_packet", nlohmann::json(16)), "columns_per_packet", 1, 64));
  if (json.contains("udp_port_lidar") && json["udp_port_lidar"].is_number())
    metadata.port =
        static_cast<uint16_t>(number_within(file, json["udp_port_lidar"], "udp_port_lidar", 0, 65535));
  const uint32_t columns = metadata.sent_columns = metadata.lidar.columns;
  if (json.contains("column_window")) {
    const std::vector<double> window = list_of(file, json, "column_window", 2, columns - 1);
    metadata.sent_columns = static_cast<uint32_t>(window[1] - window[0] + 2 * columns) % columns + 1;
  }
  return metadata;
}

}  // namespace

std::span<const Profile> profiles() {
  static constexpr std::array<Profile, 13> kProfiles = {{
      {"LEGACY", 12, {0, 20}, {6, 16}, {4, 16}, {8, 16}},
      {"RNG19_RFL8_SIG16_NIR16", 12, {0, 19}, {6, 16}, {4, 8}, {8, 16}},
      {"RNG19_RFL8_SIG16_NIR16_ZONE16", 12, {0, 19}, {6, 16}, {4, 8}, {8, 16}},
      {"RNG19_RFL8_SIG16_NIR16_DUAL", 16, {0, 19}, {8, 16}, {3, 8}, {12, 16}},
      {"RNG19_RFL8_SIG16_NIR16_RGB16", 16, {0, 19}, {4, 16}, {3, 8}, {6, 16}},
      {"RNG19_RFL8_SIG16_NIR16_RGB16_DUAL", 20, {0, 19}, {8, 16}, {3, 8}, {12, 16}},
      {"RNG19_RFL8_SIG16_ZONE16_DUAL", 16, {0, 19}, {8, 16}, {3, 8}, {}},
      {"FIVE_WORD_PIXEL", 20, {0, 19}, {8, 16}, {3, 8}, {12, 16}},
      {"RNG15_RFL8_NIR8", 4, {0, 15, 3}, {}, {2, 8}, {3, 8, 4}},
      {"RNG15_RFL8_WIN8", 4, {0, 15, 3}, {}, {2, 8}, {}},
      {"RNG15_RFL8_NIR8_ZONE16", 8, {0, 15, 3}, {}, {2, 8}, {3, 8, 4}},
      {"RNG15_RFL8_NIR8_DUAL", 8, {0, 15, 3}, {}, {2, 8}, {3, 8, 4}},
      {"FUSA_RNG15_RFL8_NIR8_DUAL", 8, {0, 15, 3}, {}, {2, 8}, {3, 8, 4}},
  }};
  return kProfiles;
}

Metadata read_metadata(const std::filesystem::path& file) {
  return parse_metadata(read_text(file, kMostMetadataBytes), file);
}

Metadata parse_metadata(std::string_view text, const std::filesystem::path& file) {
  try {
    return metadata_in(file, flattened(file, text));
  } catch (const nlohmann::json::exception& error) {
    const std::string_view what = error.what();
    throw InputError(file, "it is not a sensor's metadata: " + valid_utf8(what.substr(what.find("] ") + 2)));
  }
}

std::string metadata_text(const Metadata& metadata) {
  const SpinningLidar& lidar = metadata.lidar;
  Eigen::Matrix4d by_rows = lidar.sensor_from_lidar.matrix().transpose();
  by_rows.row(3).head<3>() *= 1000;
  const nlohmann::json format = {
      {"columns_per_frame", lidar.columns},         {"columns_per_packet", metadata.columns_per_packet},
      {"column_window", {0, lidar.columns - 1}},    {"pixels_per_column", lidar.rows()},
      {"pixel_shift_by_row", lidar.shifts},         {"udp_profile_imu", "LEGACY"},
      {"udp_profile_lidar", metadata.profile->name}};
  return nlohmann::json{{"prod_line", fmt::format("OS-0-{}", lidar.rows())},
                        {"prod_sn", "0"},
                        {"initialization_id", 0},
                        {"lidar_mode", fmt::format("{}x{}", lidar.columns, lidar.turns_per_second)},
                        {"beam_altitude_angles", lidar.altitudes},
                        {"beam_azimuth_angles", lidar.azimuths},
                        {"lidar_origin_to_beam_origin_mm", 1000 * lidar.beam_origin.x()},
                        {"lidar_to_sensor_transform", std::vector(by_rows.data(), by_rows.data() + 16)},
                        {"udp_port_lidar", metadata.port},
                        {"udp_port_imu", metadata.port + 1},
                        {"data_format", format}}
      .dump(2);
}

std::filesystem::path metadata_beside(const std::filesystem::path& capture) {
  const std::string stem = capture.stem();
  std::vector<std::filesystem::path> sensors;
  std::filesystem::path best;
  std::error_code error;
  for (const auto& entry :
       std::filesystem::directory_iterator(capture.has_parent_path() ? capture.parent_path() : ".", error)) {
    if (lower_case(entry.path().extension().string()) != ".json") continue;
    const std::string other = entry.path().stem();
    if (other == stem) return entry.path();
    const uint64_t size = entry.file_size(error);
    if (size == 0 || size > kMostMetadataBytes ||
        read_text(entry.path(), kMostMetadataBytes).find("beam_altitude_angles") == std::string::npos)
      continue;
    sensors.push_back(entry.path());
    if ((stem.starts_with(other) || other == stem + "_0") && other.size() > best.stem().string().size())
      best = entry.path();
  }
  if (!best.empty()) return best;
  if (sensors.size() == 1) return sensors.front();
  throw InputError(capture, fmt::format("{}; put it beside the capture as {}.json",
                                        sensors.empty() ? "the sensor's metadata is missing"
                                                        : "it is unclear which metadata belongs to it",
                                        stem));
}

}  // namespace backsight::ouster
