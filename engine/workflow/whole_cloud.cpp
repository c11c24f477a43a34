#include "engine/workflow/whole_cloud.hpp"

#include <fmt/format.h>

#include <set>

#include "engine/core/temporary.hpp"
#include "engine/io/bytes.hpp"
#include "engine/io/export/export.hpp"
#include "engine/io/float_rounding.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/scan_file.hpp"

namespace backsight {
namespace {

/// The integer that a column of a `WholeCloud` holds as bits, rounded.
double rounded_integer(double bits, ScalarType type) {
  return type == ScalarType::kInt64 ? static_cast<double>(std::bit_cast<int64_t>(bits))
                                    : static_cast<double>(std::bit_cast<uint64_t>(bits));
}

/// A point's value, as a column of a `WholeCloud` holds it.
double column_value(const PointBlock& block, size_t field, ScalarType type, size_t point) {
  const double value = block.attributes[field][point];
  if (!is_wide_integer(type)) return value;
  if (const auto bits = block.wide_integers.find(field); bits != block.wide_integers.end())
    return std::bit_cast<double>(bits->second[point]);
  return type == ScalarType::kInt64 ? std::bit_cast<double>(narrowed<int64_t>(value))
                                    : std::bit_cast<double>(narrowed<uint64_t>(value));
}

/// Adds a sentence if a field has been a double, and has more digits than that holds.
void note_lost_digits(const Field& field, std::span<const double> column,
                      std::vector<std::string>& sentences) {
  const auto is_too_long = [&](double bits) { return std::abs(rounded_integer(bits, field.type)) >= 0x1p53; };
  if (is_wide_integer(field.type) && std::ranges::any_of(column, is_too_long))
    sentences.push_back(field.name + " keeps only its first 15 digits.");
}

void write_columns(const std::unique_ptr<ScanWriter>& writer, const ScanHeader& header,
                   std::span<const double> positions, const std::vector<std::span<const double>>& attributes,
                   const Progress& progress) {
  const size_t count = positions.size() / 3;
  for (size_t begin = 0; begin < count; begin += PointBlock::kCapacity) {
    progress.step(begin, count).report(0, "Writing the points");
    const size_t end = std::min(count, begin + PointBlock::kCapacity);
    PointBlock block;
    for (size_t i = begin; i < end; ++i) block.positions.emplace_back(&positions[3 * i]);
    for (size_t field = 0; field < attributes.size(); ++field) {
      std::vector<double>& column =
          block.attributes.emplace_back(attributes[field].data() + begin, attributes[field].data() + end);
      const ScalarType type = header.fields[field].type;
      if (!is_wide_integer(type)) continue;
      for (double& value : column) {
        block.wide_integers[field].push_back(std::bit_cast<uint64_t>(value));
        value = rounded_integer(value, type);
      }
    }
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
  const std::vector<Field> fields = reader->scans()[index.value_or(0)].fields;
  FloatRounding rounding;
  std::set<size_t> exact_fields;
  const auto take = [&](const PointBlock& block) {
    rounding.add(block.positions);
    for (const auto& [field, bits] : block.wide_integers) exact_fields.insert(field);
    cloud.attributes.resize(block.attributes.size());
    for (size_t i = 0; i < block.positions.size(); ++i) {
      if (!block.positions[i].allFinite()) continue;
      cloud.positions.insert(cloud.positions.end(), block.positions[i].begin(), block.positions[i].end());
      for (size_t field = 0; field < block.attributes.size(); ++field)
        cloud.attributes[field].push_back(column_value(block, field, fields[field].type, i));
    }
  };
  reader->read(index.value_or(0), Attributes::kRead, take, progress);
  if (cloud.positions.empty()) throw InputError(file, "the file holds no valid points");
  cloud.header = reader->scans()[index.value_or(0)];
  rounding.remark(cloud.header.metres_per_unit, cloud.header.remarks);
  for (size_t field = 0; field < cloud.attributes.size(); ++field) {
    if (!exact_fields.contains(field))
      note_lost_digits(fields[field], cloud.attributes[field], cloud.header.remarks);
  }
  return cloud;
}

std::vector<std::string> write_whole_cloud(const std::filesystem::path& file, const ScanHeader& header,
                                           std::span<const double> positions,
                                           const std::vector<std::span<const double>>& attributes,
                                           const Progress& progress) {
  const bool is_ply = format_for_writing(file).output == &kPlyOutput;
  check_destination(file, {});
  if (is_ply) {
    write_columns(create_ply(file, header), header, positions, attributes, progress);
    std::vector<std::string> losses;
    if (!header.reference_system.empty()) losses.emplace_back("PLY has no place for the reference system.");
    for (size_t field = 0; field < attributes.size(); ++field)
      note_lost_digits(header.fields[field], attributes[field], losses);
    return losses;
  }
  // An export streams from a file.
  const TemporaryFolder folder(std::filesystem::absolute(file).parent_path());
  write_columns(create_wide_ply(folder / "points.ply", header), header, positions, attributes,
                progress.part(0, 0.3));
  ExportRequest request{{{source_at(folder / "points.ply"), Pose::Identity(), header.name}}, file};
  if (!header.reference_system.empty()) request.system = system_named(header.reference_system);
  const ExportPlan plan(std::move(request), progress.part(0.3, 0.5));
  plan.write(progress.part(0.5, 1));
  return plan.losses();
}

}  // namespace backsight
