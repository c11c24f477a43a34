#include "engine/io/scan_file.hpp"

#include <fmt/format.h>

#include <cstring>

#include "engine/core/text.hpp"
#include "engine/io/digest.hpp"
#include "engine/io/float_rounding.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/mesh_scan.hpp"
#include "engine/io/recordings/ouster/capture.hpp"
#include "engine/io/recordings/ros/bag_folder.hpp"

namespace backsight {
namespace {

Scan read_and_thin(ScanReader& reader, size_t index, size_t most_points, const Progress& progress) {
  ScanBuilder builder(most_points);
  Digest digest;
  relay_blocks([&](const BlockSink& sink) { reader.read(index, Attributes::kSkip, sink, progress); },
               [&](const PointBlock& block) {
                 digest.add(block.positions);
                 builder.add(block.positions);
               });
  const ScanHeader& header = reader.scans()[index];
  if (header.scanner) digest.add(std::span(&*header.scanner, 1));
  digest.add(fmt::format("{:.9g} {:.9g}", header.metres_per_unit.value_or(0),
                         header.metres_per_height_unit.value_or(0)));
  Scan scan = std::move(builder).finish();
  scan.source.digest = digest.value();
  return scan;
}

void describe(const ScanHeader& header, const ReadHints& hints, Scan& scan) {
  scan.name = header.name;
  scan.scanner = header.scanner;
  scan.grid = header.grid;
  scan.time = header.time;
  scan.hints = hints;
  scan.remarks.insert(scan.remarks.end(), header.remarks.begin(), header.remarks.end());
  scan.metres_per_unit = hints.metres_per_unit ? hints.metres_per_unit : header.metres_per_unit;
  remark_on_rounding(scan);
  if (!overrules_system(hints, header)) scan.reference_system = header.reference_system;
  if (hints.metres_per_unit) return;
  scan.is_in_degrees = header.is_in_degrees;
  if (!header.metres_per_height_unit || !header.metres_per_unit) return;
  const double factor = scan.scale.z() = *header.metres_per_height_unit / *header.metres_per_unit;
  scan.origin.z() *= factor;
  if (scan.scanner) scan.scanner->z() *= factor;
  for (Point& point : scan.points) point.z() = static_cast<float>(factor * point.z());
}

/// A folder's tables, notes and pictures have the endings of scans; among real scan files they are none. Nor
/// is the capture that those were decoded from.
std::vector<std::filesystem::path> scan_files_inside(const std::filesystem::path& folder) {
  std::vector<std::filesystem::path> files;
  std::error_code error;
  for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
    if (entry.is_regular_file(error) && !entry.path().filename().string().starts_with('.') &&
        find_format(entry.path()) != nullptr)
      files.push_back(entry.path());
  }
  const auto may_be_notes = [](const std::filesystem::path& file) {
    const std::string ending = lower_case(file.extension().string());
    return ending == ".txt" || ending == ".tsv" || ending == ".csv" || ending == ".log" || ending == ".png" ||
           ouster::is_capture(file) || ros::is_bag(file);
  };
  if (!std::all_of(files.begin(), files.end(), may_be_notes)) std::erase_if(files, may_be_notes);
  if (std::ranges::any_of(files, ros::is_bag)) return ros::parts_in(folder);
  if (std::any_of(files.begin(), files.end(), ouster::is_capture))
    std::erase_if(files, std::not_fn(ouster::is_capture));
  const auto is_text = [](const std::filesystem::path& file) {
    return find_format(file)->reader == open_text_table;
  };
  const auto is_aside = [&](const std::filesystem::path& file) {
    return may_be_notes(file) && !is_text(file);
  };
  if (std::count_if(files.begin(), files.end(), is_text) > 1) std::erase_if(files, is_aside);
  std::sort(files.begin(), files.end(),
            [](const auto& a, const auto& b) { return ::strverscmp(a.c_str(), b.c_str()) < 0; });
  return files;
}

}  // namespace

size_t working_points(size_t scan_count) {
  constexpr size_t kInAll = 24'000'000;
  constexpr size_t kFewest = 200'000;
  return std::clamp(kInAll / std::max<size_t>(1, scan_count), kFewest, ScanBuilder::kWorkingPoints);
}

ScanSource source_at(const std::filesystem::path& path, size_t index) {
  // A bag's folder changes with whatever is written into it, so its first part stands for it.
  for (const std::filesystem::path& part : ros::parts_in(path)) {
    if (std::error_code missing; !std::filesystem::exists(part, missing)) continue;
    ScanSource source = source_at(part, index);
    source.file = path;
    return source;
  }
  // A file that is missing gets its message from the reader.
  std::error_code ignored;
  return {path, index, std::filesystem::file_size(path, ignored),
          std::filesystem::last_write_time(path, ignored)};
}

void check_unchanged(const ScanSource& source) {
  const ScanSource now = source_at(source.file);
  if (now.bytes != source.bytes || now.modified != source.modified)
    throw InputError(source.file, "the file has changed since it was opened; open it again");
}

std::vector<std::filesystem::path> scan_files_in(const std::vector<std::filesystem::path>& paths) {
  std::vector<std::filesystem::path> files;
  for (const std::filesystem::path& path : paths) {
    const std::vector<std::filesystem::path> inside = scan_files_inside(path);
    files.insert(files.end(), inside.begin(), inside.end());
    if (inside.empty()) files.push_back(path);
  }
  return files;
}

std::vector<ScanPtr> load_scans(const std::filesystem::path& path, const Progress& progress,
                                const LoadOptions& options) {
  const ScanSource before = source_at(path);
  const std::unique_ptr<ScanReader> reader =
      format_for_reading(path).open(path, options.hints, progress.part(0, 0));
  const size_t count = reader->scans().size();
  if (options.index && *options.index >= count)
    throw InputError(path, fmt::format("it has no scan {}; it holds {}", *options.index + 1, count));
  const size_t most_points = working_points(options.other_scans + (options.index ? 1 : count));
  std::vector<ScanPtr> scans;
  for (size_t index = 0; index < count; ++index) {
    if (options.index.value_or(index) != index) continue;
    const Progress own = options.index ? progress : progress.step(index, count);
    auto scan = std::make_shared<Scan>(reader->scans()[index].has_faces
                                           ? read_mesh_scan(*reader, path, most_points, own)
                                           : read_and_thin(*reader, index, most_points, own));
    scan->source = {path, index, before.bytes, before.modified,
                    reader->scans()[index].has_faces ? digest_of_file(path) : scan->source.digest};
    describe(reader->scans()[index], options.hints, *scan);
    if (!scan->points.empty()) scans.push_back(std::move(scan));
  }
  if (scans.empty()) throw InputError(path, "the file holds no valid points");
  return scans;
}

ScanPtr load_scan(const std::filesystem::path& path, const Progress& progress, const LoadOptions& options) {
  const std::vector<ScanPtr> scans = load_scans(path, progress, options);
  if (scans.size() > 1) {
    throw InputError(path, fmt::format("the file holds {} scans where one is needed; say which by its number",
                                       scans.size()));
  }
  return scans.front();
}

std::vector<std::string> remarks_on(const Scan& scan) {
  std::vector<std::string> lines;
  lines.reserve(scan.remarks.size());
  const std::string name = scan.source.file.empty() ? scan.name : scan.source.file.string();
  for (const std::string& remark : scan.remarks) lines.push_back(name + ": " + remark);
  return lines;
}

std::vector<ScanSummary> summarise_file(const std::filesystem::path& path, const Progress& progress,
                                        const ReadHints& hints) {
  const std::unique_ptr<ScanReader> reader = format_for_reading(path).open(path, hints, progress.part(0, 0));
  std::vector<ScanSummary> summaries(reader->scans().size());
  for (size_t index = 0; index < summaries.size(); ++index) {
    ScanSummary& summary = summaries[index];
    FloatRounding rounding;
    const auto count = [&](PointBlock& block) {
      rounding.add(block.positions);
      Eigen::AlignedBox3d bounds = summary.bounds;
      for (const Eigen::Vector3d& position : block.positions) {
        if (!position.allFinite()) continue;
        ++summary.points;
        bounds.extend(position);
      }
      summary.bounds = bounds;
    };
    reader->read(index, Attributes::kSkip, count, progress.step(index, summaries.size()));
    summary.header = reader->scans()[index];
    rounding.remark(hints.metres_per_unit ? hints.metres_per_unit : summary.header.metres_per_unit,
                    summary.header.remarks);
    if (summary.header.has_faces)
      reader->read_faces([&](std::span<const uint32_t> /*corners*/) { ++summary.faces; }, progress.silent());
  }
  return summaries;
}

}  // namespace backsight
