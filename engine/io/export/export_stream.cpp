#include "engine/io/export/export_stream.hpp"

#include <fmt/format.h>

#include "engine/io/bytes.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/formats/las/output_plan.hpp"
#include "engine/io/formats/las/point_layout.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/io/splats.hpp"

namespace backsight {
namespace {

/// Whether each point has a cell of the grid to itself.
class CellCheck {
 public:
  CellCheck(const ScanHeader& header, bool needs_own_cells)
      : header_(header), needs_own_cells_(needs_own_cells) {}

  void add(const PointBlock& block) {
    constexpr double kMostCells = 2e9;
    if (!header_.grid || !is_sound_) return;
    const std::vector<double>& rows = block.attributes[*header_.find("row")];
    const std::vector<double>& columns = block.attributes[*header_.find("column")];
    const auto is_index = [](double value, uint32_t count) {
      return value >= 0 && value < count && value == std::floor(value);
    };
    for (size_t i = 0; i < rows.size() && is_sound_; ++i) {
      const double cell = columns[i] * header_.grid->rows + rows[i];
      is_sound_ = is_index(rows[i], header_.grid->rows) && is_index(columns[i], header_.grid->columns) &&
                  cell < kMostCells;
      if (!is_sound_ || !needs_own_cells_) continue;
      const auto index = static_cast<size_t>(cell);
      if (index >= taken_.size()) taken_.resize(index + index / 4 + 1);
      is_sound_ = !taken_[index];
      taken_[index] = true;
    }
  }

  bool admits(uint64_t points) const {
    return is_sound_ && (!needs_own_cells_ ||
                         uint64_t{header_.grid->rows} * header_.grid->columns < 50 * points + 100'000);
  }

 private:
  const ScanHeader& header_;
  bool needs_own_cells_;
  bool is_sound_ = true;
  std::vector<bool> taken_;
};

void add_values(const std::vector<double>& column, ScalarType type, FieldValues& values) {
  const auto all = Eigen::ArrayXd::Map(column.data(), std::ssize(column));
  if (all.size() == 0) return;
  if (std::isnan(all.sum())) {
    for (const double value : column) {
      values.low = std::min(values.low, value);
      values.high = std::max(values.high, value);
    }
  } else {
    values.low = std::min(values.low, all.minCoeff());
    values.high = std::max(values.high, all.maxCoeff());
  }
  values.are_whole = values.are_whole && (is_integer(type) || std::ranges::all_of(column, [](double value) {
                                            return std::abs(value) < 0x1p62 &&
                                                   value == static_cast<double>(static_cast<int64_t>(value));
                                          }));
}

bool exceeds_double(ScalarType type, const FieldValues& values) {
  return is_integer(type) && std::max(-values.low, values.high) >= 0x1p53;
}

void note_reading(const ExportPlan::Part& part, const ScanHeader& read, const FloatRounding& rounding,
                  Losses& losses) {
  for (const std::string& what : read.passed_over) losses.add("Not kept: " + what + ".");
  std::vector<std::string> remarks = read.remarks;
  rounding.remark(part.scan.hints.metres_per_unit ? part.scan.hints.metres_per_unit : read.metres_per_unit,
                  remarks);
  for (const std::string& remark : remarks)
    losses.add(part.scan.source.file.filename().string() + ": " + remark);
  if (has_splat_harmonics(read) && !part.scan.output_from_file.linear().isIdentity(1e-9))
    losses.add("The splats are turned, but not the part of their colour that depends on the view (f_rest).");
}

/// Whatever their least and greatest values, which lie in between.
bool are_like_entries(std::string_view first, std::string_view second) {
  if (first.empty() || second.empty()) return first == second;
  return first.substr(0, 64) == second.substr(0, 64) && first.substr(112) == second.substr(112);
}

void merge_time_origin(const ScanHeader& added, ScanHeader& whole, Losses& losses) {
  if (!added.find("gps_time")) return;
  if (!whole.find("gps_time")) whole.gps_time_origin = added.gps_time_origin;
  if (whole.gps_time_origin.has_value() != added.gps_time_origin.has_value())
    losses.add(
        fmt::format("Some files count gps_time within a week and some do not; all is labelled as {} time.",
                    whole.gps_time_origin ? "standard" : "week"));
}

void add_field(const Field& field, const OutputScan& from, OutputScan& whole, Losses& losses) {
  const std::optional<size_t> index = whole.header.find(field.name);
  if (!index) {
    whole.header.fields.push_back(field);
    whole.values[field.name] = from.values.at(field.name);
    return;
  }
  Field& known = whole.header.fields[*index];
  if (is_colour(field.name) && full_range(known, whole) != full_range(field, from)) {
    losses.add("The stations' colours differ in depth, and are all scaled to 16 bits.");
    known = {field.name, ScalarType::kUint16, ValueRange{0, 65535}};
    return;
  }
  if (!are_like_entries(known.las_entry, field.las_entry)) {
    if (says_more_than_type(known.las_entry) || says_more_than_type(field.las_entry))
      losses.add(
          fmt::format("The files describe {} differently, so its description is not kept.", field.name));
    known.las_entry.clear();
  }
  if (known.type != field.type) {
    if (exceeds_double(known.type, whole.values[field.name]) ||
        exceeds_double(field.type, from.values.at(field.name)))
      losses.add(fmt::format("{} keeps only its first 15 digits.", field.name));
    known.type = ScalarType::kDouble;
  }
  if (known.range != field.range && !is_colour(field.name)) known.range.reset();
  FieldValues& values = whole.values[field.name];
  const FieldValues& added = from.values.at(field.name);
  values = {std::min(values.low, added.low), std::max(values.high, added.high),
            values.are_whole && added.are_whole};
}

}  // namespace

ScanReader& SourceFiles::reader_for(const ExportedScan& scan, const Progress& progress) {
  if (!reader_ || scan.source.file != last_.source.file || scan.source.index <= last_.source.index)
    reader_ = format_for_reading(scan.source.file).open(scan.source.file, scan.hints, progress.part(0, 0));
  last_ = scan;
  check_unchanged(scan.source);
  return *reader_;
}

Eigen::AlignedBox3d bounds_of(std::span<const Eigen::Vector3d> positions) {
  // Four points at a time fill whole vector registers, and do not wait for each other.
  using Four = Eigen::Array<double, 12, 1>;
  Eigen::AlignedBox3d box;
  Four low = Four::Constant(box.min().x());
  Four high = Four::Constant(box.max().x());
  size_t done = 0;
  for (; done + 4 <= positions.size(); done += 4) {
    low = low.min(Four::Map(positions[done].data()));
    high = high.max(Four::Map(positions[done].data()));
  }
  box = {low.reshaped(3, 4).rowwise().minCoeff().matrix().eval(),
         high.reshaped(3, 4).rowwise().maxCoeff().matrix().eval()};
  for (const Eigen::Vector3d& position : positions.subspan(done)) box.extend(position);
  return box;
}

const ScanHeader& PartStream::read(const ExportPlan::Part& part, const BlockSink& sink,
                                   const Progress& progress, FloatRounding* rounding) {
  if (const std::pair output(part.file, part.output_scan);
      spacing_ && std::exchange(sifted_output_, output) != output) {
    sieve_.emplace(static_cast<float>(*spacing_));
    sieve_origin_.reset();
  }
  ScanReader& reader = sources_.reader_for(part.scan, progress);
  const ScanHeader& header = reader.scans().at(part.scan.source.index);
  uint64_t cell = 0;
  const auto pass_on = [&](PointBlock& block, const BlockSink& relay) {
    if (rounding != nullptr) rounding->add(block.positions);
    if (part.counts_cells) {
      block.attributes.resize(header.fields.size() + 2);
      for (size_t side = 0; side < 2; ++side) block.attributes[header.fields.size() + side].clear();
      for (size_t i = 0; i < block.positions.size(); ++i, ++cell) {
        const uint64_t row = cell / header.grid->columns;
        block.attributes[header.fields.size()].push_back(static_cast<double>(row));
        block.attributes.back().push_back(static_cast<double>(cell % header.grid->columns));
      }
    }
    move(part, block);
    if (sieve_ && !block.positions.empty()) thin(block);
    if (!part.found.is_unmoved) {
      turn_normals(part.scan.output_from_file.linear(), header, block);
      move_splats(part.scan.output_from_file.linear(),
                  std::cbrt(part.output_from_numbers.linear().determinant()), header, block);
    }
    if (!block.positions.empty()) relay(block);
  };
  const auto read_all = [&](const BlockSink& relay) {
    reader.read(
        part.scan.source.index, Attributes::kRead, [&](PointBlock& block) { pass_on(block, relay); },
        progress);
  };
  relay_blocks(read_all, sink);
  check_unchanged(part.scan.source);
  return header;
}

void PartStream::move(const ExportPlan::Part& part, PointBlock& block) {
  std::vector<Eigen::Vector3d>& positions = block.positions;
  const auto keep_if = [&](const auto& is_wanted) {
    kept_.clear();
    for (uint32_t i = 0; i < positions.size(); ++i) {
      if (is_wanted(positions[i])) kept_.push_back(i);
    }
    keep_points(kept_, block);
  };
  if (part.scan.keeps) keep_if(part.scan.keeps);
  if (positions.empty()) return;
  if (!part.found.is_unmoved) {
    const Eigen::Matrix3d linear = part.output_from_numbers.linear();
    const Eigen::Vector3d shift = part.output_from_numbers.translation();
    for (Eigen::Vector3d& position : positions) position = (linear * position + shift).eval();
  }
  if (!std::isfinite(Eigen::ArrayXd::Map(positions.front().data(), 3 * std::ssize(positions)).sum()))
    keep_if([](const Eigen::Vector3d& position) { return position.allFinite(); });
  if (best_ != nullptr)
    keep_if([&](const Eigen::Vector3d& position) { return best_->takes(part.index, position); });
}

void PartStream::thin(PointBlock& block) {
  if (!sieve_origin_) sieve_origin_ = block.positions.front();
  Points local(block.positions.size());
  for (size_t i = 0; i < local.size(); ++i) local[i] = (block.positions[i] - *sieve_origin_).cast<float>();
  kept_.clear();
  sieve_->sift(local, [&](size_t i) { kept_.push_back(static_cast<uint32_t>(i)); });
  keep_points(kept_, block);
}

void survey_part(PartStream& stream, const OutputFormat& format, ExportPlan::Part& part, Losses& losses,
                 const Progress& progress) {
  OutputScan& found = part.found;
  ScanHeader& header = found.header;
  const Pose scanner_from_output = header.pose->inverse();
  std::vector<FieldValues> values(header.fields.size());
  std::vector<bool> is_exact(header.fields.size());
  CellCheck cells(header, format.has_cell_for_each_point);
  const auto add = [&](PointBlock& block) {
    found.points += block.positions.size();
    found.bounds.extend(bounds_of(block.positions));
    // Only the formats for stations store points about their scanner.
    if (format.holds_stations) {
      const Eigen::Matrix3d linear = scanner_from_output.linear();
      const Eigen::Vector3d shift = scanner_from_output.translation();
      double nearest = 1;
      for (Eigen::Vector3d& position : block.positions) {
        position = (linear * position + shift).eval();
        nearest = std::min(nearest, position.cwiseAbs().maxCoeff());
      }
      found.local_bounds.extend(bounds_of(block.positions));
      found.has_points_at_scanner |= nearest <= 5e-7;
    }
    for (size_t field = 0; field < values.size(); ++field)
      add_values(block.attributes[field], header.fields[field].type, values[field]);
    for (const auto& [field, bits] : block.wide_integers) is_exact[field] = format.holds_wide_integers;
    if (format.holds_grid && !part.counts_cells) cells.add(block);
  };
  FloatRounding rounding;
  const ScanHeader& read = stream.read(part, add, progress, &rounding);
  // A recording knows a frame's grid only when it has read it.
  if (part.counts_cells) header.grid = read.grid;
  note_reading(part, read, rounding, losses);
  for (size_t field = 0; field < values.size(); ++field) {
    const Field& each = header.fields[field];
    found.values[each.name] = values[field];
    if (!is_exact[field] && exceeds_double(each.type, values[field]))
      losses.add(fmt::format("{} keeps only its first 15 digits.", each.name));
  }
  if (header.grid && format.holds_grid && !cells.admits(found.points)) {
    losses.add(fmt::format("The grid of {} is not kept: its points leave it nearly empty, or share cells.",
                           header.name));
    header.grid.reset();
  }
  // A file's own origin stands in for the scanner only if it lies among the points.
  if (format.holds_stations && !header.scanner &&
      found.local_bounds.exteriorDistance(Eigen::Vector3d::Zero()) > 2 * found.bounds.diagonal().norm()) {
    header.pose.reset();
    found.local_bounds = found.bounds;
  }
}

OutputScan merged(std::span<const ExportPlan::Part> parts, Losses& losses) {
  OutputScan whole = parts.front().found;
  if (parts.size() == 1) return whole;
  ScanHeader& header = whole.header;
  for (const ExportPlan::Part& part : parts.subspan(1)) {
    const OutputScan& each = part.found;
    whole.points += each.points;
    whole.bounds.extend(each.bounds);
    merge_time_origin(each.header, header, losses);
    for (const Field& field : each.header.fields) add_field(field, each, whole, losses);
    if (each.header.las)
      losses.add("Of the LAS files' headers and records, only the first file's can be kept.");
    if (header.las && !(each.header.las && have_same_records(*header.las, *each.header.las)))
      header.las.reset();
  }
  for (const ExportPlan::Part& part : parts) {
    for (const Field& field : header.fields) {
      if (!part.found.header.find(field.name))
        losses.add(fmt::format("Not every station has {}; it is 0 in those.",
                               is_colour(field.name) ? "colour" : field.name));
    }
  }
  const bool is_numbered = !header.find("station");
  losses.add(std::string("The stations become one cloud, without their names, grids and scanner positions.") +
             (is_numbered ? " The attribute station numbers them." : ""));
  if (is_numbered) {
    header.fields.push_back({"station", parts.size() <= 0xFFFF ? ScalarType::kUint16 : ScalarType::kUint32});
    whole.values["station"] = {1, static_cast<double>(parts.size())};
  }
  header.grid.reset();
  header.scanner.reset();
  header.pose.reset();
  whole.local_bounds = whole.bounds;
  whole.is_unmoved = false;
  return whole;
}

FieldMap::FieldMap(const OutputScan& source, const ScanHeader& output, size_t station_number) {
  for (const Field& field : output.fields) {
    Entry& entry = entries_.emplace_back(Entry{source.header.find(field.name)});
    if (!entry.field) {
      if (field.name.starts_with("source_")) entry.field = source.header.find(field.name.substr(7));
      if (field.name == "station") entry.bias = static_cast<double>(station_number);
      continue;
    }
    if (field.name == "gps_time" && source.header.gps_time_origin && output.gps_time_origin)
      entry.bias = *source.header.gps_time_origin - *output.gps_time_origin;
    const Field& original = source.header.fields[*entry.field];
    entry.keeps_type = original.type == field.type;
    const ValueRange from = full_range(original, source);
    if (!field.range || *field.range == from) continue;
    const double wide = from.high - from.low;
    const double narrow = field.range->high - field.range->low;
    entry.gain = wide > 0 ? narrow / wide : 0;
    // Sixteen-bit colours are mostly eight-bit ones times 256 or 257; dropping the low byte gives those back.
    const bool drops_a_byte = wide == 65535 && narrow == 255;
    if (drops_a_byte) entry.gain = 1.0 / 256;
    entry.bias = field.range->low - from.low * entry.gain - (drops_a_byte ? 0.499 : 0);
    entry.is_rounded = is_integer(field.type);
  }
  mapped_.attributes.resize(entries_.size());
}

const PointBlock& FieldMap::apply(PointBlock& block) {
  for (size_t i = 0; i < entries_.size(); ++i) {
    const Entry& entry = entries_[i];
    std::vector<double>& column = mapped_.attributes[i];
    if (!entry.field) {
      column.assign(block.positions.size(), entry.bias);
      continue;
    }
    column = block.attributes[*entry.field];
    if (entry.gain == 1 && entry.bias == 0) {
      if (entry.keeps_type && block.wide_integers.contains(*entry.field))
        mapped_.wide_integers[i] = block.wide_integers[*entry.field];
      continue;
    }
    for (double& value : column) {
      value = value * entry.gain + entry.bias;
      if (entry.is_rounded) value = narrowed<int32_t>(value);
    }
  }
  mapped_.positions.swap(block.positions);
  mapped_.records.swap(block.records);
  return mapped_;
}

}  // namespace backsight
