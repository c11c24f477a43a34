#include <fmt/format.h>

#include <random>

#include "engine/core/version.hpp"
#include "engine/geodesy/reference_system.hpp"
#include "engine/io/bytes.hpp"
#include "engine/io/formats/e57/description.hpp"
#include "engine/io/formats/e57/extras.hpp"
#include "engine/io/formats/e57/xml_text.hpp"
#include "engine/io/formats/formats.hpp"

namespace backsight::e57 {
namespace {

std::string range_xml(const std::string& name, ValueRange range, bool is_whole = false) {
  return number_xml(name + "Minimum", range.low, is_whole) +
         number_xml(name + "Maximum", range.high, is_whole);
}

std::string new_guid() {
  std::random_device source;
  std::array<unsigned, 4> words{};
  for (unsigned& word : words) word = source();
  return fmt::format("{{{:08x}-{:04x}-4{:03x}-a{:03x}-{:04x}{:08x}}}", words[0], words[1] >> 16U,
                     words[1] & 0xFFFU, words[2] >> 20U, words[2] & 0xFFFFU, words[3]);
}

/// Integers span their whole type, so that they take whole bytes.
std::string prototype_xml(std::string_view element, ScalarType type) {
  return with_scalar_type(type, [&](auto zero) {
    using Limits = std::numeric_limits<decltype(zero)>;
    if (Limits::is_integer)
      return fmt::format("<{} type=\"Integer\" minimum=\"{}\" maximum=\"{}\"/>\n", element, +Limits::min(),
                         +Limits::max());
    return fmt::format("<{} type=\"Float\"{}/>\n", element, sizeof(zero) == 4 ? " precision=\"single\"" : "");
  });
}

ScalarType coordinate_type(const OutputScan& scan) {
  return fits_in_floats(scan.local_bounds, scan.header) ? ScalarType::kFloat : ScalarType::kDouble;
}

std::string scan_xml(const OutputScan& scan, const std::string& notes, uint64_t section_offset) {
  const ScanHeader& header = scan.header;
  std::string prototype;
  std::string bounds;
  for (int axis = 0; axis < 3; ++axis) {
    prototype += prototype_xml(fmt::format("cartesian{}", "XYZ"[axis]), coordinate_type(scan));
    if (scan.points > 0)
      bounds += range_xml({"xyz"[axis]}, {scan.local_bounds.min()[axis], scan.local_bounds.max()[axis]});
  }
  std::array<std::string, 3> limits;
  std::vector<std::string> taken;
  for (const Field& field : header.fields) {
    std::string element = "bs:" + plain_field_name(field.name, taken);
    if (header.e57 && header.e57->elements.contains(field.name))
      element = header.e57->elements.at(field.name);
    for (const auto& [standard, name] : kStandardElements) {
      if (name == field.name) element = standard;
    }
    prototype += prototype_xml(element, field.type);
    if (field.name == "intensity" || is_colour(field.name))
      limits[is_colour(field.name) ? 1 : 0] +=
          range_xml(element, full_range(field, scan), is_integer(field.type));
  }
  if (header.grid) {
    limits[2] = range_xml("row", {0, header.grid->rows - 1.0}, true) +
                range_xml("column", {0, header.grid->columns - 1.0}, true);
  }
  const auto returns = scan.values.find("return_index");
  if (header.grid || returns != scan.values.end()) {
    const bool has_returns = returns != scan.values.end() && scan.points > 0;
    limits[2] += range_xml("return", has_returns ? returns->second.range() : ValueRange{0, 0}, true);
  }
  prototype += "<cartesianInvalidState type=\"Integer\" minimum=\"0\" maximum=\"2\"/>\n";
  return structure_xml(
      "vectorChild",
      notes + string_xml("name", header.name) + pose_xml(header.pose.value_or(Pose::Identity())) +
          structure_xml("cartesianBounds", bounds) + structure_xml("intensityLimits", limits[0]) +
          structure_xml("colorLimits", limits[1]) + structure_xml("indexBounds", limits[2]) +
          fmt::format("<points type=\"CompressedVector\" fileOffset=\"{}\" recordCount=\"{}\">\n{}"
                      "<codecs type=\"Vector\" allowHeterogeneousChildren=\"1\"/>\n</points>\n",
                      section_offset, scan.points, structure_xml("prototype", prototype)));
}

/// The standard asks for WKT. What PROJ does not know stays as it is.
std::string as_wkt(const std::string& system) {
  const std::optional<SystemFacts> facts =
      system.find('[') == std::string::npos ? facts_of(system) : std::nullopt;
  return facts && !facts->wkt.empty() ? facts->wkt : system;
}

class Writer : public ScanWriter {
 public:
  explicit Writer(const OutputFile& file) : pages_(file.path), scans_(file.scans) { begin_scan(); }

  void write(const PointBlock& block) override {
    const size_t held = columns_[0].size();
    for (int axis = 0; axis < 3; ++axis) {
      columns_[axis].resize(held + block.positions.size());
      const Eigen::Vector4d row = scanner_from_file_.matrix().row(axis);
      double* local = columns_[axis].data() + held;
      for (const Eigen::Vector3d& position : block.positions) *local++ = row.head<3>().dot(position) + row[3];
    }
    PointBlock turned;
    const ScanHeader& header = scans_[scan_].header;
    const bool has_directions = header.pose && (header.find("nx") || header.find("wave_dx"));
    if (has_directions) turn_normals(scanner_from_file_.linear(), header, turned = block);
    const auto& attributes = (has_directions ? turned : block).attributes;
    for (size_t field = 0; field < attributes.size(); ++field)
      columns_[3 + field].insert(columns_[3 + field].end(), attributes[field].begin(),
                                 attributes[field].end());
    size_t done = 0;
    for (; done + per_packet_ <= columns_[0].size(); done += per_packet_) write_packet(done, per_packet_);
    for (std::vector<double>& column : columns_)
      column.erase(column.begin(), column.begin() + static_cast<std::ptrdiff_t>(done));
  }

  void next_scan() override {
    write_packet(0, columns_[0].size());
    ++scan_;
    begin_scan();
  }

  void finish() override {
    write_packet(0, columns_[0].size());
    const std::string system = as_wkt(scans_.front().header.reference_system);
    Losses said_before;
    std::string prefixes;
    for (const auto& [prefix, address] : settle_namespaces(scans_, said_before)) {
      prefixes += fmt::format(" xmlns:{}=\"", prefix);
      for (const char c : address)
        prefixes += c == '&' || c == '<' || c == '"' ? fmt::format("&#{};", +c) : std::string{c};
      prefixes += '"';
    }
    const E57Extras* const first = scans_.front().header.e57.get();
    const std::string notes =
        first == nullptr ? "" : with_copied_blobs(first->of_file->notes, first->of_file->file, pages_);
    pages_.finish(fmt::format(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<e57Root type=\"Structure\" "
        "xmlns=\"http://www.astm.org/COMMIT/E57/2010-e57-v1.0\"{}>\n"
        "{}<data3D type=\"Vector\" allowHeterogeneousChildren=\"1\">\n{}</data3D>\n"
        "<images2D type=\"Vector\" allowHeterogeneousChildren=\"1\">\n{}</images2D>\n</e57Root>\n",
        prefixes,
        string_xml("formatName", "ASTM E57 3D Imaging Data File") + string_xml("guid", new_guid()) +
            number_xml("versionMajor", 1, true) + number_xml("versionMinor", 0, true) +
            string_xml("e57LibraryVersion", std::string("Backsight ") + version()) +
            string_xml("coordinateMetadata", system) + notes,
        scans_xml_, images_xml_));
  }

 private:
  /// The invalid state takes two bits, and is always zero.
  size_t packet_size(size_t records) const {
    return (6 + 2 * (types_.size() + 1) + records * record_size_ + (records + 3) / 4 + 3) / 4 * 4;
  }

  /// Writes the blobs that the scan came with. Returns its elements, but for those of its points.
  std::string copy_extras(const OutputScan& scan) {
    const std::string guid = new_guid();
    std::string notes = string_xml("guid", guid);
    const E57Extras* const extras = scan.header.e57.get();
    if (extras == nullptr) return notes + scan.header.e57_notes;
    images_xml_ += with_copied_blobs(moved_images(scan, guid), extras->of_file->file, pages_);
    notes += with_copied_blobs(scan.header.e57_notes, extras->of_file->file, pages_);
    if (extras->guid.empty() || notes.find("<originalGuids") != std::string::npos) return notes;
    return notes + R"(<originalGuids type="Vector" allowHeterogeneousChildren="0">)" +
           string_xml("vectorChild", extras->guid) + "</originalGuids>\n";
  }

  void begin_scan() {
    constexpr size_t kPacketPayload = 60'000;
    const OutputScan& scan = scans_[scan_];
    scanner_from_file_ = scan.header.pose.value_or(Pose::Identity()).inverse();
    types_.assign(3, coordinate_type(scan));
    for (const Field& field : scan.header.fields) types_.push_back(field.type);
    columns_.assign(types_.size(), {});
    record_size_ = 0;
    for (const ScalarType type : types_) record_size_ += size_of(type);
    per_packet_ = kPacketPayload / (record_size_ + 1) / 4 * 4;

    const std::string notes = copy_extras(scan);
    const uint64_t start = pages_.physical_offset();
    const uint64_t rest = scan.points % per_packet_;
    scans_xml_ += scan_xml(scan, notes, start);
    std::string header;
    append<uint64_t>(header, 1);
    append<uint64_t>(header, kSectionHeaderSize + scan.points / per_packet_ * packet_size(per_packet_) +
                                 (rest > 0 || scan.points == 0 ? packet_size(rest) : 0));
    append<uint64_t>(header, to_physical(to_logical(start) + kSectionHeaderSize));
    append<uint64_t>(header, 0);
    pages_.write(header);
  }

  void write_packet(size_t first, size_t count) {
    if (count == 0 && scans_[scan_].points > 0) return;
    packet_.assign(packet_size(count), '\0');
    packet_[0] = 1;
    store(&packet_[2], static_cast<uint16_t>(packet_.size() - 1));
    store(&packet_[4], static_cast<uint16_t>(types_.size() + 1));
    size_t place = 6 + 2 * (types_.size() + 1);
    for (size_t stream = 0; stream < types_.size(); ++stream) {
      const size_t size = size_of(types_[stream]);
      store(&packet_[6 + 2 * stream], static_cast<uint16_t>(count * size));
      store_column(std::span(columns_[stream]).subspan(first, count), types_[stream], &packet_[place], size);
      // Integers are stored less their minimum, which for a signed one flips the highest bit.
      const bool is_signed = with_scalar_type(types_[stream], [](auto zero) {
        return std::is_integral_v<decltype(zero)> && std::is_signed_v<decltype(zero)>;
      });
      for (size_t i = 1; is_signed && i <= count; ++i) packet_[place + i * size - 1] ^= '\x80';
      place += count * size;
    }
    store(&packet_[6 + 2 * types_.size()], static_cast<uint16_t>((count + 3) / 4));
    pages_.write(packet_);
  }

  PageWriter pages_;
  std::vector<OutputScan> scans_;
  size_t scan_ = 0;
  std::string scans_xml_;
  std::string images_xml_;
  Pose scanner_from_file_;
  std::vector<ScalarType> types_;
  size_t record_size_ = 0;
  size_t per_packet_ = 0;
  /// What does not yet fill a packet.
  std::vector<std::vector<double>> columns_;
  std::string packet_;
};

void fit(OutputFile& file, Losses& losses) {
  settle_namespaces(file.scans, losses);
  for (OutputScan& scan : file.scans) {
    const E57Extras* const first = file.scans.front().header.e57.get();
    if (const E57Extras* const own = scan.header.e57.get();
        own != nullptr && !own->of_file->notes.empty() &&
        (first == nullptr || first->of_file->notes != own->of_file->notes))
      losses.add("Of the E57 files' own extensions, only the first file's can be kept.");
    if (scan.header.is_in_degrees)
      throw InputError(file.path, "E57 holds metres, and these coordinates are degrees");
    // Many readers take E57's colours for bytes, whatever the file says.
    if (has_colour(scan.header) && (scan.header.las || !scan.header.fields[*scan.header.find("red")].range))
      make_colours_bytes(scan, losses);
    for (Field& field : scan.header.fields) {
      if (size_of(field.type) == 8) field.type = ScalarType::kDouble;
      if ((field.name == "row" || field.name == "column") &&
          scan.values[field.name].are_whole_within(0, 0xFFFF'FFFF))
        field.type = scan.values[field.name].high <= 0xFFFF ? ScalarType::kUint16 : ScalarType::kUint32;
    }
  }
}

std::unique_ptr<ScanWriter> create(const OutputFile& file) {
  return std::make_unique<Writer>(file);
}

}  // namespace
}  // namespace backsight::e57

namespace backsight {

const OutputFormat kE57Output = {.name = "E57",
                                 .holds_stations = true,
                                 .holds_grid = true,
                                 .holds_scanner = true,
                                 .holds_unit = true,
                                 .holds_reference_system = true,
                                 .is_always_in_metres = true,
                                 .fit = e57::fit,
                                 .create = e57::create};

}  // namespace backsight
