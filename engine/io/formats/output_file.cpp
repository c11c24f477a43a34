#include "engine/io/formats/output_file.hpp"

#include <fmt/format.h>

namespace backsight {

bool is_colour(std::string_view field) {
  return field == "red" || field == "green" || field == "blue";
}

bool has_colour(const ScanHeader& header) {
  return header.find("red") && header.find("green") && header.find("blue");
}

ValueRange full_range(const Field& field, const OutputScan& scan) {
  if (field.range) return *field.range;
  if (field.type == ScalarType::kUint8) return {0, 255};
  ValueRange found;
  for (const auto& [name, values] : scan.values) {
    if (name == field.name) found.low = values.range().low;
    if (name == field.name || (is_colour(name) && is_colour(field.name)))
      found.high = std::max(found.high, values.range().high);
  }
  if (found.low >= 0 && found.high <= 1) return {0, 1};
  if (is_colour(field.name)) return {0, found.high <= 255 ? 255.0 : 65535.0};
  return found;
}

void make_colours_bytes(OutputScan& scan, Losses& losses) {
  for (Field& field : scan.header.fields) {
    if (!is_colour(field.name)) continue;
    if (full_range(field, scan) != ValueRange{0, 255}) losses.add("Colours are scaled to 8 bits.");
    field = {field.name, ScalarType::kUint8, ValueRange{0, 255}};
  }
}

void keep_only(const std::vector<std::string>& names, std::string_view format, OutputScan& scan,
               Losses& losses) {
  std::vector<std::string> dropped;
  for (const Field& field : scan.header.fields) {
    if (std::find(names.begin(), names.end(), field.name) == names.end()) dropped.push_back(field.name);
  }
  if (!dropped.empty()) losses.add(fmt::format("{} has no place for {}.", format, fmt::join(dropped, ", ")));
  std::vector<Field> kept;
  for (const std::string& name : names) {
    const std::optional<size_t> index = scan.header.find(name);
    kept.push_back(index ? scan.header.fields[*index] : Field{name});
  }
  scan.header.fields = std::move(kept);
}

std::string plain_field_name(std::string_view name, std::vector<std::string>& taken, size_t longest) {
  std::string plain(name.substr(0, longest));
  const auto is_letter = [](char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); };
  std::replace_if(
      plain.begin(), plain.end(), [&](char c) { return !is_letter(c) && (c < '0' || c > '9') && c != '-'; },
      '_');
  if (plain.empty() || !is_letter(plain[0])) plain = "field_" + plain.substr(0, longest - 6);
  const std::string stem = plain.substr(0, longest - 5);
  for (int copy = 2; std::find(taken.begin(), taken.end(), plain) != taken.end(); ++copy)
    plain = fmt::format("{}_{}", stem, copy);
  return taken.emplace_back(plain);
}

std::string header_comments(const ScanHeader& header, std::string_view mark) {
  std::string text;
  if (const auto& at = header.scanner)
    text += fmt::format("{} scanner_position {} {} {}\n", mark, at->x(), at->y(), at->z());
  if (header.metres_per_unit) text += fmt::format("{} metres_per_unit {}\n", mark, *header.metres_per_unit);
  if (header.metres_per_height_unit)
    text += fmt::format("{} metres_per_height_unit {}\n", mark, *header.metres_per_height_unit);
  if (header.is_in_degrees) text += fmt::format("{} in_degrees\n", mark);
  return text;
}

bool fits_in_floats(const Eigen::AlignedBox3d& bounds, const ScanHeader& header) {
  constexpr double kFarthestMetres = 256;
  const double farthest = bounds.min().cwiseAbs().cwiseMax(bounds.max().cwiseAbs()).maxCoeff();
  return bounds.isEmpty() ||
         (!header.is_in_degrees && farthest * header.metres_per_unit.value_or(1) < kFarthestMetres);
}

}  // namespace backsight
