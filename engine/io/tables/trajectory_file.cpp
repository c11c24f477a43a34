#include "engine/io/tables/trajectory_file.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/tables/table_file.hpp"

namespace backsight {
namespace {

std::vector<StampedPose> read_named_poses(const std::filesystem::path& path) {
  TableFile table(
      path, {[](const std::string& heading) { return heading == "name" ? std::string("file") : heading; },
             {{"file", "m00"}},
             {},
             "it needs the columns file and m00 to m33"});
  std::vector<StampedPose> poses;
  while (table.next()) {
    const std::optional<Pose> pose = table.pose();
    if (!pose) table.fail_at_row("the pose is missing");
    poses.push_back({*pose, {}, table.text("file")});
  }
  return poses;
}

/// None if the line has anything else.
std::vector<double> numbers_on_line(std::string_view line) {
  std::vector<std::string_view> cells;
  for (const char separator : {';', ' ', ','}) {
    split(line, separator, cells);
    std::vector<double> numbers;
    for (const std::string_view cell : cells) {
      const std::optional<double> number =
          parse_number(cell, cell.find(',') == std::string_view::npos ? '.' : ',');
      if (number && std::isfinite(*number) && !cell.ends_with(',')) numbers.push_back(*number);
    }
    if (numbers.size() > 1 && numbers.size() == cells.size()) return numbers;
  }
  return {};
}

StampedPose pose_on_line(const std::vector<double>& numbers, const InputFile& file) {
  if (numbers.size() == 8) {
    const Eigen::Quaterniond turn(&numbers[4]);
    if (std::abs(turn.norm() - 1) > 0.01) file.fail_at_line("its last four numbers are no unit quaternion");
    return {make_pose(turn.normalized().toRotationMatrix(), Eigen::Vector3d(&numbers[1])), numbers[0]};
  }
  if (numbers.size() != 12) file.fail_at_line("a pose is 12 numbers as in KITTI, or 8 as in TUM");
  Pose pose = Pose::Identity();
  pose.matrix().topRows<3>() = Eigen::Matrix<double, 4, 3>(numbers.data()).transpose();
  if (const std::string fault = fault_of_pose(pose.matrix()); !fault.empty()) file.fail_at_line(fault);
  return {pose};
}

}  // namespace

std::vector<StampedPose> read_trajectory(const std::filesystem::path& path) {
  InputFile file(path);
  std::vector<StampedPose> poses;
  while (const std::optional<std::string_view> line = file.line()) {
    const std::string text = lower_case(trimmed(*line));
    if (poses.empty() && text.find("m00") != std::string::npos) return read_named_poses(path);
    const std::vector<double> numbers = numbers_on_line(text);
    const bool is_heading = poses.empty() && !text.empty() && text.find_first_of("+-.0123456789") != 0;
    if (numbers.empty() && (text.empty() || text.starts_with('#') || is_heading)) continue;
    poses.push_back(pose_on_line(numbers, file));
    if (poses.back().seconds.has_value() != poses.front().seconds.has_value())
      file.fail_at_line("it mixes KITTI's form with TUM's");
  }
  if (poses.empty()) file.fail("it holds no pose");
  return poses;
}

std::optional<Pose> read_kitti_calibration(const std::filesystem::path& path) {
  InputFile file(path);
  while (const std::optional<std::string_view> line = file.line()) {
    if (line->starts_with("Tr:"))
      return pose_on_line(numbers_on_line(trimmed(line->substr(3))), file).world_from_scan;
  }
  return std::nullopt;
}

std::string kitti_text(std::span<const StampedPose> poses) {
  std::string text;
  for (const StampedPose& pose : poses) {
    const Eigen::Matrix4d by_rows = pose.world_from_scan.matrix().transpose();
    text += fmt::format("{}\n", fmt::join(std::span(by_rows.data(), 12), " "));
  }
  return text;
}

std::string tum_text(std::span<const StampedPose> poses) {
  std::string text = "# timestamp tx ty tz qx qy qz qw\n";
  for (size_t i = 0; i < poses.size(); ++i) {
    const Eigen::Vector3d place = poses[i].world_from_scan.translation();
    const Eigen::Quaterniond turn(poses[i].world_from_scan.linear());
    text += fmt::format("{:.6f} {} {}\n", poses[i].seconds.value_or(i),
                        fmt::join(std::span(place.data(), 3), " "),
                        fmt::join(std::span(turn.coeffs().data(), 4), " "));
  }
  return text;
}

}  // namespace backsight
