#include <fmt/format.h>

#include <bit>

#include "engine/core/text.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/formats/ply_types.hpp"
#include "engine/io/formats/record_reader.hpp"

namespace backsight {
namespace {

struct PlyProperty {
  std::string name;
  ScalarType type;
  std::optional<ScalarType> list_count_type;
};

struct PlyElement {
  std::string name;
  uint64_t count;
  std::vector<PlyProperty> properties;
};

class PlyReader : public RecordReader {
 public:
  explicit PlyReader(const std::filesystem::path& path) : RecordReader(path) {
    read_header();
    vertices_ = std::find_if(elements_.begin(), elements_.end(),
                             [](const PlyElement& each) { return each.name == "vertex"; });
    if (vertices_ == elements_.end()) file.fail("the PLY header has no vertex element");
    std::vector<Column> columns;
    for (const PlyProperty& property : vertices_->properties) {
      if (property.list_count_type)
        file.fail("vertices with a list property (" + excerpt(property.name) + ") cannot be read");
      columns.push_back({property.name, property.type, record_size_});
      record_size_ += is_text_ ? 1 : size_of(property.type);
    }
    set_columns(columns);
    for (const PlyElement& element : elements_) {
      if (element.name == "vertex" || element.count == 0) continue;
      const bool is_faces = std::ranges::any_of(
          element.properties, [&](const PlyProperty& property) { return lists_corners(element, property); });
      header().has_faces |= is_faces;
      header().pass_over(is_faces ? "the faces" : "the PLY element " + excerpt(element.name));
    }
  }

  void read(size_t /*scan*/, Attributes attributes, const BlockSink& sink,
            const Progress& progress) override {
    const FaceSink keep = [&](std::span<const uint32_t> corners) {
      early_faces_.emplace_back(corners.begin(), corners.end());
    };
    for (auto element = elements_.cbegin(); element != vertices_; ++element) walk(*element, keep, progress);
    if (is_text_) {
      stream_lines(vertices_->count, record_size_, attributes, sink, progress);
    } else {
      stream_binary(vertices_->count, record_size_, big_endian_, attributes, sink, progress);
    }
    if (std::all_of(vertices_ + 1, elements_.cend(), [](const PlyElement& each) { return each.count == 0; }))
      expect_end(vertices_->count);
  }

  void read_faces(const FaceSink& sink, const Progress& progress) override {
    for (const std::vector<uint32_t>& corners : early_faces_) sink(corners);
    for (auto element = vertices_ + 1; element != elements_.cend(); ++element) walk(*element, sink, progress);
  }

 private:
  static bool lists_corners(const PlyElement& element, const PlyProperty& property) {
    return (element.name == "face" || element.name == "tristrips") && property.list_count_type &&
           (property.name == "vertex_indices" || property.name == "vertex_index");
  }

  void read_header() {
    if (file.peek(3) != "ply") file.fail("not a PLY file: it does not begin with 'ply'");
    file.line();
    bool has_format = false;
    while (true) {
      const std::optional<std::string_view> line = file.line();
      if (!line) file.fail("the file ends inside its PLY header; it is truncated");
      const std::vector<std::string_view> parts = words(*line);
      if (parts.empty()) continue;
      if (parts[0] == "end_header") break;
      if (parts[0] == "comment" || parts[0] == "obj_info") {
        read_comment(std::span(parts).subspan(1));
      } else if (parts[0] == "format" && parts.size() >= 2) {
        is_text_ = parts[1] == "ascii";
        big_endian_ = parts[1] == "binary_big_endian";
        has_format = is_text_ || big_endian_ || parts[1] == "binary_little_endian";
      } else if (parts[0] == "element" && parts.size() == 3) {
        const std::optional<uint64_t> count = parse_count(parts[2]);
        if (!count) file.fail_at_line(excerpt(parts[2]) + " is not a count");
        elements_.push_back({std::string(parts[1]), *count, {}});
      } else if (parts[0] == "property" && parts.size() == 3 && !elements_.empty()) {
        elements_.back().properties.push_back({std::string(parts[2]), type_named(parts[1]), std::nullopt});
      } else if (parts[0] == "property" && parts.size() == 5 && parts[1] == "list" && !elements_.empty()) {
        elements_.back().properties.push_back(
            {std::string(parts[4]), type_named(parts[3]), type_named(parts[2])});
      } else {
        file.fail_at_line(excerpt(*line) + " does not belong in a PLY header");
      }
    }
    if (!has_format) file.fail("the PLY header names no known format");
  }

  ScalarType type_named(std::string_view name) const {
    for (const PlyType& each : kPlyTypes) {
      if (name == each.name || name == each.sized_name) return each.type;
    }
    file.fail_at_line(excerpt(name) + " is not a PLY type");
  }

  [[noreturn]] void fail_inside(const PlyElement& element) const {
    file.fail("the file ends inside element " + excerpt(element.name) + "; it is truncated");
  }

  /// The next value of an element other than the vertices.
  double next_value(const PlyElement& element, ScalarType type) {
    if (is_text_) {
      if (next_cell_ == cells_.size())
        file.fail_at_line("it has too few values for " + excerpt(element.name));
      return parse_number(cells_[next_cell_++]).value_or(std::nan(""));
    }
    return with_scalar_type(type, [&](auto zero) {
      std::array<char, sizeof(zero)> bytes{};
      if (file.take(bytes.size()).copy(bytes.data(), bytes.size()) < bytes.size()) fail_inside(element);
      if (big_endian_) std::ranges::reverse(bytes);
      return static_cast<double>(std::bit_cast<decltype(zero)>(bytes));
    });
  }

  void read_list(const PlyElement& element, const PlyProperty& property, const FaceSink& sink) {
    const double length = next_value(element, *property.list_count_type);
    if (!(length >= 0 && length <= static_cast<double>(file.size()))) fail_inside(element);
    const bool is_wanted = lists_corners(element, property);
    const bool is_strip = element.name == "tristrips";
    corners_.clear();
    for (auto left = static_cast<uint64_t>(length); left > 0; --left) {
      const double value = next_value(element, property.type);
      if (!is_wanted) continue;
      corners_.push_back(value >= 0 && value < 0x1p32 ? static_cast<uint32_t>(value) : ~uint32_t{0});
      // A strip begins anew after -1, and every other triangle runs backwards.
      if (is_strip && value == -1) corners_.clear();
      if (const size_t count = corners_.size(); is_strip && count >= 3)
        sink(std::array{corners_[count - 2 - count % 2], corners_[count - 3 + count % 2], corners_.back()});
    }
    if (is_wanted && !is_strip) sink(corners_);
  }

  void walk(const PlyElement& element, const FaceSink& sink, const Progress& progress) {
    for (uint64_t item = 0; item < element.count && !element.properties.empty(); ++item) {
      progress.throw_if_cancelled();
      next_cell_ = 0;
      for (cells_.clear(); is_text_ && cells_.empty();) {
        const std::optional<std::string_view> line = file.line();
        if (!line) fail_inside(element);
        split(*line, ' ', cells_);
      }
      for (const PlyProperty& property : element.properties) {
        if (property.list_count_type) {
          read_list(element, property, sink);
        } else {
          next_value(element, property.type);
        }
      }
    }
  }

  std::vector<std::string_view> cells_;
  size_t next_cell_ = 0;
  std::vector<uint32_t> corners_;
  /// Of a file that has them before its vertices.
  std::vector<std::vector<uint32_t>> early_faces_;
  std::vector<PlyElement> elements_;
  std::vector<PlyElement>::const_iterator vertices_;
  bool is_text_ = false;
  bool big_endian_ = false;
  /// In bytes, or in cells if the file is text.
  size_t record_size_ = 0;
};

}  // namespace

std::unique_ptr<ScanReader> open_ply(const Opening& opening) {
  return std::make_unique<PlyReader>(opening.path);
}

}  // namespace backsight
