#include <fmt/format.h>

#include <set>

#include "engine/core/text.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/formats/record_reader.hpp"
#include "engine/io/limits.hpp"

namespace backsight {
namespace {

/// A mesh, with the colours that some writers put after the vertices.
class ObjReader : public RecordReader {
 public:
  explicit ObjReader(const Opening& opening) : RecordReader(opening.path) {
    if (file.peek(4096).find('\0') != std::string_view::npos)
      file.fail("it holds binary data, not an OBJ mesh");
    const size_t width = look_ahead(opening.progress);
    if (width == 0) file.fail("found no vertex; it is not an OBJ mesh");
    std::vector<Column> columns;
    for (const char* name : {"x", "y", "z", "red", "green", "blue"}) {
      if (columns.size() < 3 || width >= 7) columns.push_back({name, ScalarType::kFloat, columns.size() + 1});
    }
    set_columns(columns);
    if (width > columns.size() + 1) header().pass_over("the vertices' further values");
  }

  void read(size_t /*scan*/, Attributes attributes, const BlockSink& sink,
            const Progress& progress) override {
    const auto next = [&](std::vector<std::string_view>& cells) {
      while (next_statement(file, cells, progress)) {
        if (cells[0] != "v") continue;
        if (cells.size() < 4) file.fail_at_line(fmt::format("a vertex has {} coordinates", cells.size() - 1));
        cells.resize(7);
        return true;
      }
      return false;
    };
    stream_text(next, '.', attributes, sink, progress);
  }

  void read_faces(const FaceSink& sink, const Progress& progress) override {
    InputFile again(file.path());
    std::vector<std::string_view> cells;
    std::vector<uint32_t> corners;
    uint64_t vertices = 0;
    while (next_statement(again, cells, progress)) {
      vertices += cells[0] == "v" ? 1 : 0;
      if (cells[0] != "f") continue;
      // A face of one or two corners has no area to lose, unless the file was cut off there.
      if (cells.size() < 4 && again.remaining() == 0)
        again.fail_at_line(fmt::format("a face has {} corners", cells.size() - 1));
      if (cells.size() < 4) continue;
      corners.clear();
      for (const std::string_view cell : std::span(cells).subspan(1)) {
        // A negative number counts back from the latest vertex.
        const size_t sign = cell.starts_with('-') ? 1 : 0;
        const uint64_t number = parse_count(cell.substr(sign, cell.find('/') - sign)).value_or(0);
        if (number == 0 || number > (sign == 1 ? vertices : kMostMeshParts))
          again.fail_at_line(excerpt(cell) + " is not the number of a vertex");
        corners.push_back(static_cast<uint32_t>(sign == 1 ? vertices - number : number - 1));
      }
      sink(corners);
    }
  }

 private:
  /// Notes all that the file holds, and returns the number of cells of its first vertex.
  size_t look_ahead(const Progress& progress) {
    InputFile ahead(file.path());
    std::vector<std::string_view> cells;
    size_t width = 0;
    std::set<std::string, std::less<>> kinds = {"v"};
    while (next_statement(ahead, cells, progress)) {
      if (cells[0] == "v" && width == 0) width = cells.size();
      if (!kinds.contains(cells[0]) && kinds.size() < kMostValuesInPoint) kinds.emplace(cells[0]);
    }
    kinds.erase("v");
    header().has_faces = kinds.erase("f") > 0;
    if (header().has_faces) header().pass_over("the faces");
    if (kinds.contains("surf"))
      header().remarks.emplace_back("Its free-form surfaces are passed over; export them as a mesh.");
    for (const std::string& kind : kinds) {
      static const std::map<std::string, std::string> kMeanings = {{"vn", "the normals"},
                                                                   {"vt", "materials and textures"},
                                                                   {"usemtl", "materials and textures"},
                                                                   {"mtllib", "materials and textures"},
                                                                   {"g", "the names of parts"},
                                                                   {"o", "the names of parts"}};
      header().pass_over(kMeanings.contains(kind) ? kMeanings.at(kind) : "other OBJ statements");
    }
    return width;
  }

  bool next_statement(InputFile& input, std::vector<std::string_view>& cells, const Progress& progress) {
    joined_.clear();
    while (const std::optional<std::string_view> line = input.line()) {
      progress.throw_if_cancelled();
      const std::string_view text = trimmed(line->substr(0, line->find('#')));
      if (text.size() < trimmed(*line).size()) header().pass_over("the comments");
      if (text.ends_with('\\') && joined_.size() < InputFile::kLongestLine) {
        joined_.append(text).back() = ' ';
        continue;
      }
      split(joined_.empty() ? text : joined_.append(text), ' ', cells);
      if (!cells.empty()) return true;
    }
    if (!joined_.empty()) input.fail("it ends within a statement; it is truncated");
    return false;
  }

  /// A statement that backslashes carry over several lines.
  std::string joined_;
};

}  // namespace

std::unique_ptr<ScanReader> open_obj(const Opening& opening) {
  return std::make_unique<ObjReader>(opening);
}

}  // namespace backsight
