#include "engine/io/recordings/ros/messages.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/io/frame_file.hpp"
#include "engine/io/limits.hpp"
#include "engine/io/recordings/velodyne/packets.hpp"

namespace backsight::ros {
namespace {

double take_stamp(Cursor& message) {
  const double seconds = message.number<uint32_t>();
  return seconds + 1e-9 * message.number<uint32_t>();
}

struct CloudColumn {
  Field field;
  uint64_t offset = 0;
};

std::vector<CloudColumn> take_columns(Cursor& message, ScanHeader& header) {
  constexpr std::array kTypes = {ScalarType::kInt8,          ScalarType::kUint8,  ScalarType::kInt16,
                                 ScalarType::kUint16,        ScalarType::kInt32,  ScalarType::kUint32,
                                 ScalarType::kFloat,         ScalarType::kDouble, ScalarType::kInt64,
                                 ScalarType::kUint64,
                                 /*BOOL*/ ScalarType::kUint8};
  std::vector<CloudColumn> columns;
  for (size_t left = message.count(13); left > 0; --left) {
    std::string name = valid_utf8(message.text());
    const uint64_t offset = message.number<uint32_t>();
    const size_t code = message.number<uint8_t>();
    const size_t count = std::max(1U, message.number<uint32_t>());
    if (name.empty() || name == "_") continue;
    if (code == 0 || code > kTypes.size()) {
      if (name == "x" || name == "y" || name == "z")
        throw InputError("the field " + excerpt(name) + " has an unknown type");
      header.pass_over("the field " + excerpt(name) + ", whose type is not known");
      continue;
    }
    if (columns.size() + count > kMostValuesInPoint)
      throw InputError(fmt::format("its points have over {} values", kMostValuesInPoint));
    const ScalarType type = kTypes[code - 1];
    if ((name == "rgb" || name == "rgba") && size_of(type) == 4) {
      for (const auto& [channel, byte] : {std::pair("red", 2U), {"green", 1U}, {"blue", 0U}})
        columns.push_back({{channel, ScalarType::kUint8, ValueRange{0, 255}}, offset + byte});
      continue;
    }
    if (name.starts_with("normal_") && name.size() == 8) name.erase(1, 6);
    for (size_t i = 0; i < count; ++i)
      columns.push_back(
          {{count == 1 ? name : fmt::format("{}_{}", name, i), type}, offset + i * size_of(type)});
  }
  return columns;
}

RecordedScan decode_point_cloud(Cursor& message) {
  const auto height = message.number<uint32_t>();
  const auto width = message.number<uint32_t>();
  RecordedScan scan;
  const std::vector<CloudColumn> columns = take_columns(message, scan.header);
  const bool is_big_endian = message.number<uint8_t>() != 0;
  const uint64_t point_step = message.number<uint32_t>();
  // Some drivers leave it zero.
  const uint64_t row_step = std::max<uint64_t>(message.number<uint32_t>(), width * point_step);
  const std::string_view data = message.counted_bytes();
  const uint64_t count = uint64_t{height} * width;
  if (count > kMostPointsInFrame || count * columns.size() > 8 * kMostPointsInFrame)
    throw InputError(fmt::format("it has {} points, too many for one frame of a lidar", count));
  if (count > 0 && (point_step == 0 || (height - 1) * row_step + width * point_step > data.size()))
    throw InputError(
        fmt::format("it declares {} points of {} bytes, but has {} bytes", count, point_step, data.size()));
  std::array<std::vector<double>, 3> axes;
  for (const CloudColumn& column : columns) {
    const std::string& name = column.field.name;
    if (count > 0 && column.offset + size_of(column.field.type) > point_step)
      throw InputError("the field " + excerpt(name) + " lies outside its point");
    const bool is_axis = name == "x" || name == "y" || name == "z";
    if (!is_axis && scan.header.find(name)) continue;
    if (!is_axis) scan.header.fields.push_back(column.field);
    std::vector<double>& values = is_axis ? axes[name[0] - 'x'] : scan.points.attributes.emplace_back();
    const auto gather = [&](auto zero, auto& into) {
      into.resize(count);
      for (uint64_t row = 0, i = 0; i < count; ++row) {
        const char* place = &data[row * row_step + column.offset];
        for (uint32_t along = 0; along < width; ++along)
          into[i++] = Cursor::ordered<decltype(zero)>(place + along * point_step, is_big_endian);
      }
    };
    with_scalar_type(column.field.type, [&](auto zero) { gather(zero, values); });
    if (!is_axis && is_wide_integer(column.field.type))
      gather(uint64_t{}, scan.points.wide_integers[scan.header.fields.size() - 1]);
  }
  if (axes[0].size() != count || axes[1].size() != count) throw InputError("its points have no x and y");
  axes[2].resize(count);
  scan.points.positions.reserve(count);
  for (size_t i = 0; i < count; ++i) {
    const Eigen::Vector3d place(axes[0][i], axes[1][i], axes[2][i]);
    // Drivers write zeros for no return.
    scan.points.positions.emplace_back(place.isZero(0) ? Eigen::Vector3d::Constant(NAN).eval() : place);
  }
  if (height > 1 && width >= height) scan.header.grid = {height, width};
  return scan;
}

RecordedScan decode_laser_scan(Cursor& message) {
  std::array<double, 7> numbers{};
  for (double& number : numbers) number = message.number<float>();
  const auto [first_angle, last_angle, angle_step, time_step, period, nearest, farthest] = numbers;
  RecordedScan scan;
  scan.header.fields = {{"time"}};
  scan.points.attributes.resize(1);
  const size_t count = message.count(4);
  if (count > kMostPointsInFrame)
    throw InputError(fmt::format("it has {} beams, too many for one scan", count));
  for (size_t i = 0; i < count; ++i) {
    const double range = message.number<float>();
    const double angle = first_angle + static_cast<double>(i) * angle_step;
    // Drivers and simulators give a beam that met nothing the greatest range, or zero.
    const double reach = range > 0 && range >= nearest && range < farthest ? range : NAN;
    scan.points.positions.emplace_back(reach * std::cos(angle), reach * std::sin(angle), 0);
    scan.points.attributes[0].push_back(static_cast<double>(i) * time_step);
  }
  if (message.count(4) != count) return scan;
  scan.header.fields.push_back({"intensity"});
  for (double& intensity : scan.points.attributes.emplace_back(count)) intensity = message.number<float>();
  return scan;
}

RecordedScan decode_velodyne_scan(Cursor& message) {
  constexpr size_t kMostPackets = 20'000;
  std::vector<std::string> packets(message.count(velodyne::kPacketBytes));
  if (packets.size() > kMostPackets) throw InputError(fmt::format("it has over {} packets", kMostPackets));
  double first_stamp = 0;
  for (std::string& packet : packets) {
    const double stamp = take_stamp(message);
    if (&packet == packets.data()) first_stamp = stamp;
    packet = message.take(velodyne::kPacketBytes);
  }
  RecordedScan scan = velodyne::decode_turn(packets);
  // The header has the stamp of the first packet or of the last, as the driver was set.
  if (first_stamp != 0) scan.stamp = first_stamp;
  return scan;
}

RecordedScan decode_livox_cloud(Cursor& message) {
  constexpr size_t kPointBytes = 19;
  // The time base, which the header repeats; a count, which the list repeats; the lidar's id; spare bytes.
  message.number<uint64_t>();
  message.take(8);
  const size_t count = message.count(kPointBytes);
  if (count > kMostPointsInFrame)
    throw InputError(fmt::format("it has {} points, too many for one frame of a lidar", count));
  RecordedScan scan;
  scan.header.fields = {{"intensity", ScalarType::kUint8},
                        {"tag", ScalarType::kUint8},
                        {"line", ScalarType::kUint8},
                        {"time", ScalarType::kFloat}};
  scan.points.attributes.assign(scan.header.fields.size(), std::vector<double>(count));
  scan.points.positions.resize(count);
  for (size_t i = 0; i < count; ++i) {
    scan.points.attributes[3][i] = 1e-9 * message.number<uint32_t>();
    Eigen::Vector3d& place = scan.points.positions[i];
    for (double& coordinate : place) coordinate = message.number<float>();
    if (place.isZero(0)) place.setConstant(NAN);
    for (size_t field = 0; field < 3; ++field) scan.points.attributes[field][i] = message.number<uint8_t>();
  }
  return scan;
}

}  // namespace

std::string plain_type(std::string type) {
  if (const size_t place = type.find("/msg/"); place != std::string::npos) type.erase(place, 4);
  return type;
}

Decoder decoder_for(const std::string& type) {
  if (type == "sensor_msgs/PointCloud2") return decode_point_cloud;
  if (type == "sensor_msgs/LaserScan") return decode_laser_scan;
  // Each of the maker's drivers has it in a package of its own.
  if (type.starts_with("livox") && type.ends_with("/CustomMsg")) return decode_livox_cloud;
  return type == "velodyne_msgs/VelodyneScan" ? decode_velodyne_scan : nullptr;
}

double take_header(Cursor& message) {
  if (!message.is_cdr()) message.take(4);
  const double stamp = take_stamp(message);
  message.counted_bytes();
  return stamp;
}

}  // namespace backsight::ros
