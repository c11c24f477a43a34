#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/core/units.hpp"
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
      if (element.name != "vertex" && element.count > 0)
        header().passed_over.push_back("the PLY element " + excerpt(element.name));
    }
  }

  void read(size_t /*scan*/, Attributes attributes, const BlockSink& sink,
            const Progress& progress) override {
    for (auto element = elements_.cbegin(); element != vertices_; ++element) skip(*element, progress);
    if (is_text_) {
      stream_lines(vertices_->count, record_size_, attributes, sink, progress);
    } else {
      stream_binary(vertices_->count, record_size_, big_endian_, attributes, sink, progress);
    }
    if (std::all_of(vertices_ + 1, elements_.cend(), [](const PlyElement& each) { return each.count == 0; }))
      expect_end(vertices_->count);
  }

 private:
  void read_header() {
    if (file.peek(3) != "ply") file.fail("not a PLY file: it does not begin with 'ply'");
    file.line();
    bool has_format = false;
    while (true) {
      const std::optional<std::string_view> line = file.line();
      if (!line) file.fail("the file ends inside its PLY header; it is truncated");
      const std::vector<std::string_view> parts = words(*line);
      if (parts.empty() || parts[0] == "obj_info") continue;
      if (parts[0] == "end_header") break;
      if (parts[0] == "comment") {
        read_comment(parts);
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

  /// PLY has no place for these, so our writer keeps them in comments.
  void read_comment(const std::vector<std::string_view>& parts) {
    const auto number = [&](size_t i) { return parse_number(parts[i]).value_or(std::nan("")); };
    if (parts.size() == 5 && parts[1] == "scanner_position") {
      const Eigen::Vector3d position(number(2), number(3), number(4));
      if (position.allFinite()) header().scanner = position;
    }
    if (parts.size() == 3 && parts[1] == "metres_per_unit") header().metres_per_unit = unit_named(parts[2]);
    if (parts.size() == 3 && parts[1] == "metres_per_height_unit")
      header().metres_per_height_unit = unit_named(parts[2]);
    if (parts.size() == 2 && parts[1] == "in_degrees") header().is_in_degrees = true;
  }

  ScalarType type_named(std::string_view name) const {
    for (const PlyType& each : kPlyTypes) {
      if (name == each.name || name == each.sized_name) return each.type;
    }
    file.fail_at_line(excerpt(name) + " is not a PLY type");
  }

  void skip(const PlyElement& element, const Progress& progress) {
    const auto fail_truncated = [&] {
      file.fail("the file ends inside element " + excerpt(element.name) + "; it is truncated");
    };
    const auto take_whole = [&](uint64_t bytes) {
      if (bytes > file.remaining()) fail_truncated();
      if (bytes > InputFile::kLongestLine)
        file.fail("element " + excerpt(element.name) + " has a list of over 1 MiB");
      return file.take(bytes);
    };
    for (uint64_t item = 0; item < element.count && !element.properties.empty(); ++item) {
      progress.throw_if_cancelled();
      if (is_text_) {
        if (!file.line()) fail_truncated();
        continue;
      }
      for (const PlyProperty& property : element.properties) {
        uint32_t length = 1;
        if (property.list_count_type) {
          std::string bytes(take_whole(size_of(*property.list_count_type)));
          if (!big_endian_) std::reverse(bytes.begin(), bytes.end());
          length = 0;
          for (const char byte : bytes) length = length << 8U | static_cast<uint8_t>(byte);
        }
        take_whole(length * size_of(property.type));
      }
    }
  }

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
