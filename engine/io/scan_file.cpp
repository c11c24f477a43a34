#include "engine/io/scan_file.hpp"

#include <fmt/format.h>

#include "engine/io/formats.hpp"
#include "engine/io/scan_builder.hpp"

namespace backsight {

ScanSource source_at(const std::filesystem::path& path, size_t index) {
  // A file that is missing gets its message from the reader.
  std::error_code ignored;
  return {path, index, std::filesystem::file_size(path, ignored),
          std::filesystem::last_write_time(path, ignored)};
}

std::vector<ScanPtr> load_scans(const std::filesystem::path& path, const Progress& progress) {
  const std::unique_ptr<ScanReader> reader = format_for_reading(path).open(path);
  std::vector<ScanPtr> scans;
  for (size_t index = 0; index < reader->scans().size(); ++index) {
    const ScanSource source = source_at(path, index);
    ScanBuilder builder;
    reader->read(
        index, Attributes::kSkip, [&](PointBlock& block) { builder.add(block.positions); }, progress);
    auto scan = std::make_shared<Scan>(std::move(builder).finish());
    const ScanHeader& header = reader->scans()[index];
    scan->name = header.name;
    scan->source = source;
    scan->metres_per_unit = header.metres_per_unit;
    scan->scanner = header.scanner;
    scan->grid = header.grid;
    if (!scan->points.empty()) scans.push_back(std::move(scan));
  }
  if (scans.empty()) throw InputError(path, "the file holds no valid points");
  return scans;
}

ScanPtr load_scan(const std::filesystem::path& path, const Progress& progress) {
  const std::vector<ScanPtr> scans = load_scans(path, progress);
  if (scans.size() > 1)
    throw InputError(path, fmt::format("the file holds {} scans where one is needed", scans.size()));
  return scans.front();
}

std::vector<ScanSummary> summarise_file(const std::filesystem::path& path, const Progress& progress) {
  const std::unique_ptr<ScanReader> reader = format_for_reading(path).open(path);
  std::vector<ScanSummary> summaries(reader->scans().size());
  for (size_t index = 0; index < summaries.size(); ++index) {
    ScanSummary& summary = summaries[index];
    summary.header = reader->scans()[index];
    const auto count = [&](PointBlock& block) {
      for (const Eigen::Vector3d& position : block.positions) {
        if (!position.allFinite()) continue;
        ++summary.points;
        summary.bounds.extend(position);
      }
    };
    reader->read(index, Attributes::kSkip, count, progress);
  }
  return summaries;
}

}  // namespace backsight
