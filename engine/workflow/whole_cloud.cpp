#include "engine/workflow/whole_cloud.hpp"

#include <fmt/format.h>

#include "engine/core/temporary.hpp"
#include "engine/io/export/export.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/scan_file.hpp"

namespace backsight {
namespace {

void write_columns_as_ply(const std::filesystem::path& file, const ScanHeader& header,
                          std::span<const double> positions,
                          const std::vector<std::span<const double>>& attributes, const Progress& progress) {
  const std::unique_ptr<ScanWriter> writer = create_ply(file, header);
  const size_t count = positions.size() / 3;
  for (size_t begin = 0; begin < count; begin += PointBlock::kCapacity) {
    progress.step(begin, count).report(0, "Writing the points");
    const size_t end = std::min(count, begin + PointBlock::kCapacity);
    PointBlock block;
    for (size_t i = begin; i < end; ++i) block.positions.emplace_back(&positions[3 * i]);
    for (const std::span<const double> column : attributes)
      block.attributes.emplace_back(column.data() + begin, column.data() + end);
    writer->write(block);
  }
  writer->finish();
}

}  // namespace

WholeCloud read_whole_cloud(const std::filesystem::path& file, std::optional<size_t> index,
                            const ReadHints& hints, const Progress& progress) {
  const std::unique_ptr<ScanReader> reader = format_for_reading(file).open(file, hints, progress.part(0, 0));
  const size_t count = reader->scans().size();
  if (count == 0) throw InputError(file, "the file holds no valid points");
  if (index ? *index >= count : count > 1)
    throw InputError(file, fmt::format("it holds {} scans; give an index from 0 to {}", count, count - 1));
  WholeCloud cloud;
  const auto take = [&](const PointBlock& block) {
    cloud.attributes.resize(block.attributes.size());
    for (size_t i = 0; i < block.positions.size(); ++i) {
      if (!block.positions[i].allFinite()) continue;
      cloud.positions.insert(cloud.positions.end(), block.positions[i].begin(), block.positions[i].end());
      for (size_t field = 0; field < block.attributes.size(); ++field)
        cloud.attributes[field].push_back(block.attributes[field][i]);
    }
  };
  reader->read(index.value_or(0), Attributes::kRead, take, progress);
  if (cloud.positions.empty()) throw InputError(file, "the file holds no valid points");
  cloud.header = reader->scans()[index.value_or(0)];
  return cloud;
}

std::vector<std::string> write_whole_cloud(const std::filesystem::path& file, const ScanHeader& header,
                                           std::span<const double> positions,
                                           const std::vector<std::span<const double>>& attributes,
                                           const Progress& progress) {
  const bool is_ply = format_for_writing(file).name == "PLY";
  check_destination(file, {});
  if (is_ply) {
    write_columns_as_ply(file, header, positions, attributes, progress);
    if (header.reference_system.empty()) return {};
    return {"PLY has no place for the reference system."};
  }
  // An export streams from a file.
  const TemporaryFolder folder(std::filesystem::absolute(file).parent_path());
  write_columns_as_ply(folder / "points.ply", header, positions, attributes, progress.part(0, 0.3));
  ExportRequest request{{{source_at(folder / "points.ply"), Pose::Identity(), header.name}}, file};
  if (!header.reference_system.empty()) request.system = system_named(header.reference_system);
  const ExportPlan plan(std::move(request), progress.part(0.3, 0.5));
  plan.write(progress.part(0.5, 1));
  return plan.losses();
}

}  // namespace backsight
