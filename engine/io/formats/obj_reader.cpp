#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/formats/record_reader.hpp"

namespace backsight {
namespace {

/// The vertices of a mesh, with the colours that some writers put after them.
class ObjReader : public RecordReader {
 public:
  explicit ObjReader(const Opening& opening) : RecordReader(opening.path) {
    if (file.peek(4096).find('\0') != std::string_view::npos)
      file.fail("it holds binary data, not an OBJ mesh");
    InputFile ahead(opening.path);
    std::vector<std::string_view> cells;
    if (!next_vertex(ahead, cells, opening.progress)) file.fail("found no vertex; it is not an OBJ mesh");
    std::vector<Column> columns;
    for (const char* name : {"x", "y", "z", "red", "green", "blue"}) {
      if (columns.size() < 3 || cells.size() >= 7)
        columns.push_back({name, ScalarType::kFloat, columns.size() + 1});
    }
    set_columns(columns);
    header().passed_over = {"a mesh's faces, normals and textures"};
  }

  void read(size_t /*scan*/, Attributes attributes, const BlockSink& sink,
            const Progress& progress) override {
    const auto next = [&](std::vector<std::string_view>& cells) {
      if (!next_vertex(file, cells, progress)) return false;
      cells.resize(7);
      return true;
    };
    stream_text(next, '.', attributes, sink, progress);
  }

 private:
  static bool next_vertex(InputFile& input, std::vector<std::string_view>& cells, const Progress& progress) {
    while (const std::optional<std::string_view> line = input.line()) {
      progress.throw_if_cancelled();
      const std::string_view text = trimmed(line->substr(0, line->find('#')));
      if (text != "v" && !text.starts_with("v ") && !text.starts_with("v\t")) continue;
      split(text, ' ', cells);
      if (cells.size() < 4) input.fail_at_line(fmt::format("a vertex has {} coordinates", cells.size() - 1));
      return true;
    }
    return false;
  }
};

}  // namespace

std::unique_ptr<ScanReader> open_obj(const Opening& opening) {
  return std::make_unique<ObjReader>(opening);
}

}  // namespace backsight
