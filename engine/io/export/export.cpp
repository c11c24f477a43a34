#include "engine/io/export/export.hpp"

#include <fmt/format.h>

#include <set>

#include "engine/core/text.hpp"
#include "engine/core/units.hpp"
#include "engine/geodesy/site_frame.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/export/export_frame.hpp"
#include "engine/io/export/export_stream.hpp"
#include "engine/io/formats/e57/extras.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/formats/las/point_layout.hpp"
#include "engine/io/matrix_file.hpp"

namespace backsight {
namespace {

ScanHeader header_of(SourceFiles& sources, const ExportedScan& scan, const Progress& progress) {
  const std::vector<ScanHeader>& headers = sources.reader_for(scan, progress).scans();
  if (scan.source.index >= headers.size())
    throw InputError(scan.source.file,
                     fmt::format("it has no scan {}; it holds {}", scan.source.index + 1, headers.size()));
  ScanHeader header = headers[scan.source.index];
  if (!scan.name.empty()) header.name = scan.name;
  if (!scan.hints.metres_per_unit) return header;
  // Some programs write an E57 in the feet of its system, against the standard.
  const bool fits_system =
      header.e57 && facts_of(header.reference_system).value_or(SystemFacts()).system.metres_per_unit ==
                        scan.hints.metres_per_unit;
  if (overrules_system(scan.hints, header) && !fits_system) {
    header.passed_over.emplace_back("the reference system, which states another unit");
    header.reference_system.clear();
  }
  header.metres_per_unit = scan.hints.metres_per_unit;
  header.metres_per_height_unit.reset();
  header.is_in_degrees = false;
  return header;
}

void move_header(const ScanHeader& frame, ExportPlan::Part& part) {
  ScanHeader& header = part.found.header;
  const Eigen::Matrix3d turn = header.pose ? header.pose->linear() : Eigen::Matrix3d::Identity().eval();
  header.pose = make_pose(
      Eigen::Quaterniond(part.scan.output_from_file.linear() * turn).normalized().toRotationMatrix(),
      part.output_from_numbers * header.scanner.value_or(Eigen::Vector3d::Zero()));
  if (header.scanner) header.scanner = header.pose->translation();
  header.metres_per_unit = frame.metres_per_unit;
  header.metres_per_height_unit = frame.metres_per_height_unit;
  header.is_in_degrees = frame.is_in_degrees;
  header.reference_system = frame.reference_system;
}

void note_if_lost(const OutputFormat& format, bool is_lost, std::string_view what, Losses& losses) {
  if (is_lost) losses.add(fmt::format("{} has no place for {}.", format.name, what));
}

/// What only the source's own format holds.
void note_losses_of_source(const OutputFormat& format, const ScanHeader& header, Losses& losses) {
  const auto note = [&](bool is_lost, std::string_view what) { note_if_lost(format, is_lost, what, losses); };
  if (header.e57 && &format != &kE57Output) {
    note(!header.e57->images.empty(), "the photographs");
    note(!header.e57_notes.empty() || !header.e57->of_file->notes.empty(),
         "E57's notes, such as those on the instrument and the time");
  }
  if (!header.las || &format == &kLasOutput || &format == &kLazOutput) return;
  const auto is_other_record = [](const LasRecord& record) {
    return !record.is_reference_system() && !record.is("LASF_Spec", 4);
  };
  note(std::ranges::any_of(header.las->records, is_other_record) ||
           std::ranges::any_of(header.las->extended_records, is_other_record),
       "LAS's variable-length records");
  note(std::ranges::any_of(header.fields, says_more_than_type, &Field::las_entry),
       "the descriptions and no-data values of extra bytes");
  note(header.gps_time_origin.has_value(), "the origin of gps_time");
}

void note_losses(const OutputFormat& format, const ScanHeader& header, Losses& losses) {
  const auto note = [&](bool is_lost, std::string_view what) { note_if_lost(format, is_lost, what, losses); };
  note(header.grid && !format.holds_grid, "the grid's size");
  note(header.scanner && !header.scanner->isZero(0) && !format.holds_scanner, "the scanner's position");
  note(!header.reference_system.empty() && !format.holds_reference_system, "the reference system");
  note(header.metres_per_unit.value_or(1) != 1 && !format.holds_unit, "the unit");
  note(header.metres_per_height_unit && !format.holds_unit, "the heights' own unit");
}

/// Safe on any file system, and unlike those before it.
std::string file_name_for(const std::string& station, std::set<std::string>& taken) {
  std::string stem = valid_utf8(station.substr(0, 100));
  std::replace_if(
      stem.begin(), stem.end(),
      [](char c) {
        return static_cast<uint8_t>(c) < ' ' ||
               std::string_view("/\\:*?\"<>|").find(c) != std::string_view::npos;
      },
      '_');
  std::string name = stem;
  for (int copy = 2; !taken.insert(lower_case(name)).second; ++copy) name = fmt::format("{}-{}", stem, copy);
  return name;
}

}  // namespace

void check_destination(const std::filesystem::path& destination,
                       const std::vector<std::filesystem::path>& inputs) {
  for (const std::filesystem::path& input : inputs) {
    std::error_code ignored;
    if (std::filesystem::equivalent(destination, input, ignored))
      throw InputError(destination,
                       "it is one of the input files and will not be overwritten; choose another name");
  }
  check_writable(destination);
}

ExportedScan exported(const Scan& scan, const Pose& output_from_file, std::string name) {
  return {scan.source, output_from_file, std::move(name), scan.hints, scan.scale, scan.origin};
}

ExportPlan::ExportPlan(ExportRequest request, const Progress& progress)
    : request_(std::move(request)), format_(*format_for_writing(request_.destination).output) {
  if (request_.scans.empty()) throw InputError(request_.destination, "there is no scan to write");
  for (const ExportedScan& scan : request_.scans) request_.inputs.push_back(scan.source.file);
  if (request_.frame) request_.inputs.push_back(request_.frame->source.file);
  describe_parts(progress);
  lay_out_files();
  for (const std::filesystem::path& file : files()) check_destination(file, request_.inputs);
  const bool chooses = request_.options.spacing && parts_.size() > 1 && !format_.holds_stations &&
                       !request_.options.file_per_station;
  if (chooses) rate_points(progress.part(0, 0.5));
  survey(progress.part(chooses ? 0.5 : 0, 1));
}

void ExportPlan::describe_parts(const Progress& progress) {
  SourceFiles sources;
  for (const ExportedScan& scan : request_.scans)
    parts_.push_back({scan, {header_of(sources, scan, progress), 0, {}, {}, {}}});
  const ExportedScan& frame_scan = request_.frame ? *request_.frame : request_.scans.front();
  ScanHeader frame = request_.frame ? header_of(sources, frame_scan, progress) : parts_.front().found.header;
  if (!format_.holds_reference_system || format_.is_always_in_metres)
    note_loss_of_keys(frame, nullptr, losses_);
  Eigen::Vector3d output_scale = frame_scan.scale;
  settle_frame(request_, parts_, frame, output_scale, losses_);
  if (format_.is_always_in_metres) check_unit_is_known(frame, frame_scan.source.file);
  if (const double unit = frame.metres_per_unit.value_or(1);
      format_.is_always_in_metres && (unit != 1 || frame.metres_per_height_unit)) {
    losses_.add(
        fmt::format("{} holds metres, so the coordinates are converted{}.", format_.name,
                    frame.reference_system.empty() ? "" : ", and their reference system is left out"));
    output_scale =
        output_scale.cwiseQuotient(Eigen::Vector3d(unit, unit, frame.metres_per_height_unit.value_or(unit)));
    if (request_.options.spacing) *request_.options.spacing *= unit;
    frame = {};
  }
  const bool is_las = format_.holds_reference_system && !format_.is_always_in_metres;
  const double growth = is_las ? take_units_of_system(frame, output_scale, losses_) : 1;
  if (request_.options.spacing) *request_.options.spacing /= growth;
  frame_ = frame.las;
  for (Part& part : parts_) {
    ScanHeader& header = part.found.header;
    note_loss_of_keys(header, is_las ? frame_.get() : nullptr, losses_);
    part.output_from_numbers =
        Eigen::Scaling(output_scale.cwiseInverse().eval()) *
        stretched(part.scan.output_from_file, part.scan.stretch, part.scan.stretch_centre) *
        Eigen::Scaling(part.scan.scale);
    part.found.output_from_numbers = part.output_from_numbers;
    part.found.is_unmoved = part.output_from_numbers.matrix().isIdentity(1e-15);
    move_header(frame, part);
    for (const std::string& what : header.passed_over) losses_.add("Not kept: " + what + ".");
    note_losses_of_source(format_, header, losses_);
    part.counts_cells = header.grid && format_.holds_grid && !header.find("row") && !header.find("column");
    for (const char* name : {"row", "column"}) {
      if (part.counts_cells) header.fields.push_back({name, ScalarType::kUint32});
      if (format_.holds_grid && !header.find(name)) header.grid.reset();
    }
  }
}

std::vector<std::filesystem::path> export_files(const std::filesystem::path& destination,
                                                const ExportOptions& options,
                                                const std::vector<std::string>& stations) {
  const auto beside = [&](const std::string& suffix, const std::string& ending) {
    return destination.parent_path() / (destination.stem().string() + "-" + suffix + ending);
  };
  std::set<std::string> taken = {"poses"};
  std::vector<std::filesystem::path> files;
  std::vector<std::filesystem::path> matrices;
  if (!options.file_per_station) files.push_back(destination);
  for (const std::string& station : stations) {
    const std::string name = file_name_for(station, taken);
    if (options.file_per_station) files.push_back(beside(name, destination.extension()));
    matrices.push_back(beside(name + "-matrix", ".txt"));
  }
  if (!options.with_poses) return files;
  files.insert(files.end(), matrices.begin(), matrices.end());
  files.push_back(beside("poses", ".csv"));
  return files;
}

void ExportPlan::lay_out_files() {
  const ExportOptions& options = request_.options;
  std::vector<std::string> names;
  names.reserve(parts_.size());
  for (const Part& part : parts_) names.push_back(part.found.header.name);
  const std::vector<std::filesystem::path> paths = export_files(request_.destination, options, names);
  const size_t clouds = options.file_per_station ? parts_.size() : 1;
  std::vector<PoseRow> rows;
  for (size_t i = 0; i < parts_.size(); ++i) {
    Part& part = parts_[i];
    part.index = i;
    part.file = options.file_per_station ? i : 0;
    part.output_scan = format_.holds_stations && !options.file_per_station ? i : 0;
    if (part.file == outputs_.size()) outputs_.push_back({paths[part.file], {}, frame_, options.las_version});
    rows.push_back(
        {part.found.header.name, part.scan.source.file, *part.found.header.pose, part.output_from_numbers});
    if (options.with_poses) texts_.emplace_back(paths[clouds + i], matrix_text(part.output_from_numbers));
  }
  if (options.with_poses) texts_.emplace_back(paths.back(), pose_table_text(rows));
}

void ExportPlan::rate_points(const Progress& progress) {
  best_ = std::make_shared<BestPoints>(*request_.options.spacing);
  PartStream stream({}, nullptr);
  for (const Part& part : parts_) {
    const auto rate = [&](const PointBlock& block) {
      for (const Eigen::Vector3d& place : block.positions)
        best_->rate(part.index, part.found.header.pose->translation(), place);
    };
    stream.read(part, rate, progress.step(part.index, parts_.size()));
  }
}

void ExportPlan::survey(const Progress& progress) {
  PartStream stream(request_.options.spacing, best_.get());
  for (size_t i = 0; i < parts_.size(); ++i)
    survey_part(stream, format_, parts_[i], losses_, progress.step(i, parts_.size()));
  if (format_.holds_stations || request_.options.file_per_station) {
    for (const Part& part : parts_) outputs_[part.file].scans.push_back(part.found);
  } else {
    outputs_.front().scans = {merged(parts_, losses_)};
  }
  for (OutputFile& output : outputs_) {
    for (const OutputScan& scan : output.scans) note_losses(format_, scan.header, losses_);
    format_.fit(output, losses_);
  }
}

std::vector<std::filesystem::path> ExportPlan::files() const {
  std::vector<std::filesystem::path> paths;
  paths.reserve(outputs_.size() + texts_.size());
  for (const OutputFile& output : outputs_) paths.push_back(output.path);
  for (const auto& text : texts_) paths.push_back(text.first);
  return paths;
}

uint64_t ExportPlan::points() const {
  uint64_t count = 0;
  for (const Part& part : parts_) count += part.found.points;
  return count;
}

void ExportPlan::write(const Progress& progress) const {
  clear_abandoned_drafts(request_.destination);
  PartStream stream(request_.options.spacing, best_.get());
  std::unique_ptr<ScanWriter> writer;
  for (size_t i = 0; i < parts_.size(); ++i) {
    const Part& part = parts_[i];
    const OutputFile& output = outputs_[part.file];
    if (!writer) writer = format_.create(output);
    if (part.output_scan > 0) writer->next_scan();
    FieldMap fields(part.found, output.scans[part.output_scan].header, i + 1);
    uint64_t left = part.found.points;
    const auto fail_changed = [&] {
      throw InputError(part.scan.source.file, "the file changed during the export");
    };
    const auto write_block = [&](PointBlock& block) {
      // The writers have sized their records by the first pass.
      if (block.positions.size() > left || !part.found.bounds.contains(bounds_of(block.positions)))
        fail_changed();
      left -= block.positions.size();
      writer->write(fields.apply(block));
    };
    stream.read(part, write_block, progress.step(i, parts_.size()));
    if (left > 0) fail_changed();
    progress.throw_if_cancelled();
    if (i + 1 == parts_.size() || parts_[i + 1].file != part.file) std::exchange(writer, nullptr)->finish();
  }
  for (const auto& [file, text] : texts_) write_atomically(file, text);
}

uint64_t export_scan(const ScanSource& source, const Pose& output_from_file,
                     const std::filesystem::path& destination, const Progress& progress) {
  const ExportPlan plan({{{source, output_from_file}}, destination}, progress.part(0, 0.3));
  plan.write(progress.part(0.3, 1));
  return plan.points();
}

}  // namespace backsight
