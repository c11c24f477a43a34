#include "engine/io/export.hpp"

#include "engine/io/atomic_file.hpp"
#include "engine/io/formats.hpp"
#include "engine/io/scan_file.hpp"

namespace backsight {
namespace {

void drop_invalid(PointBlock& block) {
  size_t kept = 0;
  for (size_t i = 0; i < block.positions.size(); ++i) {
    if (!block.positions[i].allFinite()) continue;
    block.positions[kept] = block.positions[i];
    for (std::vector<double>& column : block.attributes) column[kept] = column[i];
    ++kept;
  }
  block.positions.resize(kept);
  for (std::vector<double>& column : block.attributes) column.resize(kept);
}

void turn_normals(const Eigen::Matrix3d& rotation, const std::vector<Field>& fields, PointBlock& block) {
  std::array<double*, 3> axes{};
  for (size_t field = 0; field < fields.size(); ++field) {
    const std::string& name = fields[field].name;
    if (name == "nx" || name == "ny" || name == "nz") axes.at(name[1] - 'x') = block.attributes[field].data();
  }
  if (std::find(axes.begin(), axes.end(), nullptr) != axes.end()) return;
  for (size_t i = 0; i < block.positions.size(); ++i) {
    const Eigen::Vector3d turned = rotation * Eigen::Vector3d(axes[0][i], axes[1][i], axes[2][i]);
    for (int axis = 0; axis < 3; ++axis) axes[axis][i] = turned[axis];
  }
}

}  // namespace

void check_destination(const std::filesystem::path& destination,
                       const std::vector<std::filesystem::path>& inputs) {
  for (const std::filesystem::path& input : inputs) {
    std::error_code ignored;
    if (std::filesystem::equivalent(destination, input, ignored)) {
      throw InputError(destination,
                       "it is one of the input files and will not be overwritten; choose another name");
    }
  }
  check_writable(destination);
}

uint64_t export_scan(const ScanSource& source, const Pose& output_from_file,
                     const std::filesystem::path& destination, const Progress& progress) {
  const Format& format = format_for_writing(destination);
  check_destination(destination, {source.file});
  const std::unique_ptr<ScanReader> reader = format_for_reading(source.file).open(source.file);
  const ScanSource now = source_at(source.file);
  if (now.bytes != source.bytes || now.modified != source.modified) {
    throw InputError(source.file, "the file has changed since it was opened; open it again before exporting");
  }

  ScanHeader header = reader->scans().at(source.index);
  if (header.scanner) header.scanner = output_from_file * *header.scanner;
  const std::unique_ptr<ScanWriter> writer = format.create(destination, header);
  uint64_t count = 0;
  const auto move_and_write = [&](PointBlock& block) {
    drop_invalid(block);
    for (Eigen::Vector3d& position : block.positions) position = output_from_file * position;
    turn_normals(output_from_file.linear(), header.fields, block);
    writer->write(block);
    count += block.positions.size();
  };
  reader->read(source.index, Attributes::kRead, move_and_write, progress);
  writer->finish();
  return count;
}

}  // namespace backsight
