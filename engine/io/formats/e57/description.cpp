#include "engine/io/formats/e57/description.hpp"

#include <fmt/format.h>

#include <charconv>
#include <pugixml.hpp>

#include "engine/core/text.hpp"
#include "engine/io/bytes.hpp"
#include "engine/io/formats/e57/extras.hpp"
#include "engine/io/limits.hpp"

namespace backsight::e57 {
namespace {

/// A string that holds "]]>" comes in several CDATA sections.
std::string string_in(const pugi::xml_node& node) {
  std::string text;
  for (const pugi::xml_node& part : node.children()) text += part.value();
  return text;
}

using Node = pugi::xml_node;

struct DepthGauge : pugi::xml_tree_walker {
  bool for_each(Node& /*node*/) override { return depth() < kDeepestXml; }
};

ScalarType type_for(double low, double high) {
  if (low >= 0 && high <= 0xFF) return ScalarType::kUint8;
  if (low >= 0 && high <= 0xFFFF) return ScalarType::kUint16;
  if (low >= 0 && high <= 0xFFFF'FFFF) return ScalarType::kUint32;
  if (low >= -0x8000 && high <= 0x7FFF) return ScalarType::kInt16;
  return low >= -0x1p31 && high < 0x1p31 ? ScalarType::kInt32 : ScalarType::kDouble;
}

/// Reads the element of one scan.
class ScanParser {
 public:
  ScanParser(const InputFile& file, Node scan, size_t number) : file_(file), scan_(scan), number_(number) {}

  void parse(ScanHeader& header, PointTable& table) {
    const Node points = scan_.child("points");
    if (!points || !points.child("prototype")) fail("it has no points");
    if (!points.child("codecs").child("vectorChild").child("bitPackCodec") &&
        points.child("codecs").child("vectorChild"))
      fail("its points are packed with a codec that is not E57's own");
    table.section_offset = whole(points.attribute("fileOffset"), 0);
    table.records = whole(points.attribute("recordCount"), 0);
    if (table.records > kMostPointsInScan) fail(fmt::format("it declares over {} points", kMostPointsInScan));
    add_streams(points.child("prototype"), table);
    find_coordinates(table);
    for (size_t i = 0; i < table.streams.size(); ++i) add_field(i, header, table);
    read_grid(header, table);
    read_pose(header);
    if (!header.scanner && (table.is_spherical || header.grid)) header.scanner = Eigen::Vector3d::Zero();
    header.name = string_in(scan_.child("name"));
    const double start = scan_.child("acquisitionStart").child("dateTimeValue").text().as_double();
    if (start > 0) header.time = start;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    file_.fail(fmt::format("scan {}: {}", number_, cause));
  }

  double real(const char* text, double if_empty) const {
    const std::string_view digits = without_blanks(text);
    const std::optional<double> value = digits.empty() ? if_empty : parse_number(digits);
    if (!value || std::isnan(*value)) fail(excerpt(digits) + " is not a number");
    return *value;
  }

  int64_t whole(pugi::xml_attribute attribute, int64_t if_empty) const {
    std::string_view digits = without_blanks(attribute.value());
    if (digits.starts_with('+')) digits.remove_prefix(1);
    const auto [end, error] = std::from_chars(digits.begin(), digits.end(), if_empty);
    if (!digits.empty() && (error != std::errc() || end != digits.end()))
      fail(fmt::format("{} is not a whole number ({})", excerpt(digits), attribute.name()));
    return if_empty;
  }

  static std::string_view without_blanks(std::string_view text) {
    text.remove_prefix(std::min(text.size(), text.find_first_not_of(" \t\r\n")));
    return text.substr(0, text.find_last_not_of(" \t\r\n") + 1);
  }

  double value_of(Node node) const {
    return real(node.text().get(), 0) * real(node.attribute("scale").value(), 1) +
           real(node.attribute("offset").value(), 0);
  }

  void add_streams(Node parent, PointTable& table) {
    for (const Node node : parent.children()) {
      if (node.type() != pugi::node_element) continue;
      const std::string_view type = node.attribute("type").value();
      if (type == "Structure" || type == "Vector") {
        add_streams(node, table);
        continue;
      }
      if (table.streams.size() == kMostValuesInPoint)
        fail(fmt::format("a point has more than {} values", kMostValuesInPoint));
      Stream stream{node.name()};
      ValueRange range{0, 0};
      if (type == "Float") {
        const bool is_single = node.attribute("precision").value() == std::string_view("single");
        stream.kind = is_single ? Stream::Kind::kSingle : Stream::Kind::kDouble;
        stream.bits = is_single ? 32 : 64;
      } else if (type == "Integer" || type == "ScaledInteger") {
        stream.kind = Stream::Kind::kInteger;
        stream.minimum = whole(node.attribute("minimum"), std::numeric_limits<int64_t>::min());
        const int64_t maximum = whole(node.attribute("maximum"), std::numeric_limits<int64_t>::max());
        if (maximum < stream.minimum)
          fail(fmt::format("the maximum of {} is below its minimum", excerpt(node.name())));
        stream.bits = std::bit_width(static_cast<uint64_t>(maximum) - static_cast<uint64_t>(stream.minimum));
        stream.scale = real(node.attribute("scale").value(), 1);
        stream.offset = real(node.attribute("offset").value(), 0);
        range = {static_cast<double>(stream.minimum) * stream.scale + stream.offset,
                 static_cast<double>(maximum) * stream.scale + stream.offset};
      }
      table.streams.push_back(std::move(stream));
      ranges_.push_back(range);
    }
  }

  static std::optional<size_t> stream_named(const PointTable& table, std::string_view element) {
    for (size_t i = 0; i < table.streams.size(); ++i) {
      if (table.streams[i].element == element && table.streams[i].kind != Stream::Kind::kOther) return i;
    }
    return std::nullopt;
  }

  void find_coordinates(PointTable& table) const {
    table.is_spherical = !stream_named(table, "cartesianX");
    const std::array<std::string_view, 3> names =
        table.is_spherical
            ? std::array<std::string_view, 3>{"sphericalRange", "sphericalAzimuth", "sphericalElevation"}
            : std::array<std::string_view, 3>{"cartesianX", "cartesianY", "cartesianZ"};
    for (size_t axis = 0; axis < 3; ++axis) {
      const std::optional<size_t> found = stream_named(table, names[axis]);
      if (!found) fail("its points have neither Cartesian nor spherical coordinates");
      table.coordinates[axis] = *found;
    }
    table.invalid_state =
        stream_named(table, table.is_spherical ? "sphericalInvalidState" : "cartesianInvalidState");
  }

  void add_field(size_t index, ScanHeader& header, PointTable& table) const {
    const Stream& stream = table.streams[index];
    if (stream.element.starts_with("spherical") && !table.is_spherical)
      header.pass_over("the spherical coordinates beside the Cartesian ones");
    if (stream.element.starts_with("cartesian") || stream.element.starts_with("spherical")) return;
    if (stream.kind == Stream::Kind::kOther) {
      header.passed_over.push_back("the text attribute " + excerpt(stream.element));
      return;
    }
    Field field{stream.element.substr(stream.element.find(':') + 1), ScalarType::kDouble};
    for (const auto& [element, name] : kStandardElements) {
      if (element == stream.element) field.name = name;
    }
    while (header.find(field.name)) field.name += '_';
    if (stream.kind == Stream::Kind::kSingle) field.type = ScalarType::kFloat;
    if (stream.kind == Stream::Kind::kInteger && stream.scale == 1 && stream.offset == 0)
      field.type = type_for(ranges_[index].low, ranges_[index].high);
    if (stream.element == "intensity" || stream.element.starts_with("color")) {
      const Node limits = scan_.child(stream.element == "intensity" ? "intensityLimits" : "colorLimits");
      const Node maximum = limits.child((stream.element + "Maximum").c_str());
      const ValueRange range =
          !maximum.empty()
              ? ValueRange{value_of(limits.child((stream.element + "Minimum").c_str())), value_of(maximum)}
              : ranges_[index];
      if (range.high > range.low && range.high - range.low < 1e12) field.range = range;
    }
    header.fields.push_back(std::move(field));
    table.attributes.push_back(index);
  }

  /// Rows and columns are counted from zero, whatever the file counts from.
  void read_grid(ScanHeader& header, PointTable& table) const {
    std::array<uint32_t, 2> sides{};
    for (size_t side = 0; side < 2; ++side) {
      const std::string name = side == 0 ? "row" : "column";
      const std::optional<size_t> index = stream_named(table, name + "Index");
      if (!index) return;
      const Node bounds = scan_.child("indexBounds");
      const Node maximum = bounds.child((name + "Maximum").c_str());
      const ValueRange range =
          !maximum.empty() ? ValueRange{value_of(bounds.child((name + "Minimum").c_str())), value_of(maximum)}
                           : ranges_[*index];
      if (!(range.high > range.low && range.high - range.low < 1e9)) return;
      sides[side] = static_cast<uint32_t>(range.high - range.low) + 1;
      table.streams[*index].offset -= range.low;
    }
    header.grid = ScanGrid{sides[0], sides[1]};
  }

  void read_pose(ScanHeader& header) const {
    const Node turn = scan_.child("pose").child("rotation");
    const Node shift = scan_.child("pose").child("translation");
    const Eigen::Quaterniond rotation(value_of(turn.child("w")), value_of(turn.child("x")),
                                      value_of(turn.child("y")), value_of(turn.child("z")));
    Pose pose =
        translation_by({value_of(shift.child("x")), value_of(shift.child("y")), value_of(shift.child("z"))});
    if (rotation.norm() > 0) pose.linear() = rotation.normalized().toRotationMatrix();
    if (!pose.matrix().allFinite() || !std::isfinite(rotation.norm())) fail("its pose is not finite");
    if (pose.matrix().isIdentity(0)) return;
    header.pose = pose;
    header.scanner = pose.translation();
  }

  const InputFile& file_;
  Node scan_;
  size_t number_;
  std::vector<ValueRange> ranges_;
};

void parse_xml(PageReader& pages, pugi::xml_document& document) {
  const std::string header(pages.read(0, kFileHeaderSize));
  const auto length = load<uint64_t>(&header[32]);
  if (length > kMostXmlBytes)
    pages.file().fail(fmt::format("its XML section has {} bytes; the limit is {}", length, kMostXmlBytes));
  const std::string_view xml = pages.read(to_logical(load<uint64_t>(&header[24])), length);
  const pugi::xml_parse_result parsed =
      document.load_buffer(xml.data(), xml.size(), pugi::parse_default, pugi::encoding_utf8);
  if (!parsed)
    pages.file().fail(
        fmt::format("its XML is damaged at character {}: {}", parsed.offset, parsed.description()));
  if (DepthGauge gauge; !document.traverse(gauge))
    pages.file().fail(fmt::format("its XML is nested more than {} deep", kDeepestXml));
}

}  // namespace

Description read_description(PageReader& pages) {
  const InputFile& file = pages.file();
  pugi::xml_document document;
  parse_xml(pages, document);
  const Node root = document.child("e57Root");
  if (!root) file.fail("its XML has no e57Root");
  const auto scans = root.child("data3D").children("vectorChild");
  const auto count = static_cast<size_t>(std::distance(scans.begin(), scans.end()));
  if (count > kMostScansInFile) file.fail(fmt::format("it holds over {} scans", kMostScansInFile));

  Description description;
  for (const Node scan : scans) {
    ScanHeader& header = description.headers.emplace_back();
    const size_t number = description.headers.size();
    ScanParser(file, scan, number).parse(header, description.tables.emplace_back());
    if (header.name.empty())
      header.name = file.path().stem().string() + (count > 1 ? fmt::format("-{}", number) : "");
    header.metres_per_unit = 1;
    header.reference_system = string_in(root.child("coordinateMetadata")).substr(0, 60'000);
  }
  gather_extras(file.path(), root, description.headers);
  return description;
}

}  // namespace backsight::e57
