#include "engine/io/matrix_file.hpp"

#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/formats/text_layout.hpp"

namespace backsight {
namespace {

/// A comma is a decimal mark if the line makes sense that way, and a separator if not.
void read_matrix_line(const InputFile& file, std::string line, std::vector<double>& numbers) {
  std::replace_if(line.begin(), line.end(), [](char c) { return c == ';' || c == '[' || c == ']'; }, ' ');
  std::vector<std::string_view> cells = words(line);
  const bool decimal_commas =
      cells.size() >= 4 && std::all_of(cells.begin(), cells.end(), [](std::string_view cell) {
        return !cell.ends_with(',') && parse_number(cell, ',');
      });
  if (!decimal_commas) {
    std::replace(line.begin(), line.end(), ',', ' ');
    cells = words(line);
  }
  for (const std::string_view cell : cells) {
    const std::optional<double> number = parse_number(cell, decimal_commas ? ',' : '.');
    if (!number || !std::isfinite(*number))
      file.fail_at_line(excerpt(cell) + " is not a number; a matrix file holds 16 numbers by rows");
    numbers.push_back(*number);
  }
}

}  // namespace

Pose read_matrix(const std::filesystem::path& path) {
  return read_matrix(path, Eigen::Vector3d::Ones(), Eigen::Vector3d::Ones());
}

Pose read_matrix(const std::filesystem::path& path, const Eigen::Vector3d& source_scale,
                 const Eigen::Vector3d& target_scale) {
  InputFile file(path);
  std::vector<double> numbers;
  while (const std::optional<std::string_view> line = file.line()) {
    if (!is_filler_line(*line)) read_matrix_line(file, std::string(*line), numbers);
    if (numbers.size() > 16) file.fail("it holds more than the 16 numbers of a matrix");
  }
  if (numbers.size() < 16) file.fail(fmt::format("it holds {} numbers, but a matrix has 16", numbers.size()));

  Eigen::Matrix4d matrix = Eigen::Map<Eigen::Matrix<double, 4, 4, Eigen::RowMajor>>(numbers.data());
  for (int axis = 0; axis < 3; ++axis) {
    matrix.row(axis) *= target_scale[axis];
    matrix.col(axis) /= source_scale[axis];
  }
  if (const std::string fault = fault_of_pose(matrix); !fault.empty()) file.fail(fault);
  return make_pose(matrix.topLeftCorner<3, 3>(), matrix.topRightCorner<3, 1>());
}

PoseList read_pose_list(const std::filesystem::path& path) {
  constexpr size_t kMostPoses = 100;
  constexpr size_t kMostFigures = 12;
  InputFile file(path);
  PoseList list;
  std::vector<double> numbers;
  while (const std::optional<std::string_view> line = file.line()) {
    if (!is_filler_line(*line)) read_matrix_line(file, std::string(*line), numbers);
    if (numbers.size() > 16 * kMostPoses) file.fail(fmt::format("it holds more than {} poses", kMostPoses));
    const size_t colon = line->rfind(':');
    if (!line->starts_with('#') || colon == std::string_view::npos) continue;
    const std::optional<double> value = parse_number(trimmed(line->substr(colon + 1)));
    const std::string_view label = trimmed(line->substr(1, std::min<size_t>(colon - 1, 40)));
    if (value && std::isfinite(*value) && !label.empty() && list.figures.size() < kMostFigures)
      list.figures.emplace_back(valid_utf8(label), *value);
  }
  if (numbers.size() % 16 != 0)
    file.fail(fmt::format("it holds {} numbers, but each pose has 16", numbers.size()));
  for (size_t first = 0; first < numbers.size(); first += 16)
    list.matrices.emplace_back(Eigen::Map<Eigen::Matrix<double, 4, 4, Eigen::RowMajor>>(&numbers[first]));
  return list;
}

std::string fault_of_pose(const Eigen::Matrix4d& matrix) {
  if (!(matrix.row(3) - Eigen::RowVector4d::UnitW()).isZero(1e-9))
    return "the last row must be 0 0 0 1; was the matrix written by columns?";
  // Loose enough for a rotation typed with three decimals.
  const Eigen::Matrix3d rotation = matrix.topLeftCorner<3, 3>();
  const bool is_rigid = (rotation.transpose() * rotation).isIdentity(2e-3) && rotation.determinant() > 0;
  return is_rigid ? "" : "the matrix is not a rigid motion: it scales, shears or mirrors";
}

std::string matrix_text(const Eigen::Affine3d& matrix) {
  std::string text;
  for (int row = 0; row < 4; ++row)
    text += fmt::format("{} {} {} {}\n", matrix(row, 0), matrix(row, 1), matrix(row, 2), matrix(row, 3));
  return text;
}

void write_matrix(const std::filesystem::path& path, const Eigen::Affine3d& matrix) {
  write_atomically(path, matrix_text(matrix));
}

std::string pose_table_text(std::span<const PoseRow> rows) {
  std::string text = "\xEF\xBB\xBFname,file,x,y,z,heading";
  for (int i = 0; i < 16; ++i) text += fmt::format(",m{}{}", i / 4, i % 4);
  for (const PoseRow& row : rows) {
    const Pose& pose = row.world_from_scanner;
    text += fmt::format("\r\n{},{},{:.5f},{:.5f},{:.5f},{:.6f}", csv_cell(row.name),
                        csv_cell(row.file.filename().string()), pose(0, 3), pose(1, 3), pose(2, 3),
                        to_degrees(std::atan2(pose(1, 0), pose(0, 0))));
    for (int i = 0; i < 16; ++i) text += fmt::format(",{}", row.world_from_file(i / 4, i % 4));
  }
  return text + "\r\n";
}

}  // namespace backsight
