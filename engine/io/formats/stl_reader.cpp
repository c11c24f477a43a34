#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/io/bytes.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/formats/record_reader.hpp"

namespace backsight {
namespace {

/// Triangles that share no vertices, as text or as records of 50 bytes.
class StlReader : public RecordReader {
 public:
  explicit StlReader(const std::filesystem::path& path) : RecordReader(path) {
    std::string start;
    file.read_at(0, std::min<uint64_t>(file.size(), kHeadingSize), start);
    const uint64_t declared = start.size() == kHeadingSize ? load<uint32_t>(&start[kHeadingSize - 4]) : 0;
    // Many binary files begin with "solid" too.
    is_binary_ = file.size() == kHeadingSize + kFacetSize * declared;
    if (is_binary_) vertices_ = 3 * declared;
    if (!is_binary_ && file.peek(4096).find('\0') != std::string_view::npos)
      file.fail(fmt::format("it declares {} triangles, but has {} bytes; it is truncated or no STL mesh",
                            declared, file.size()));
    if (!is_binary_ && lower_case(file.peek(256)).find("solid") == std::string::npos)
      file.fail("not an STL mesh: it does not begin with 'solid'");
    set_columns({{"x", ScalarType::kFloat, 1}, {"y", ScalarType::kFloat, 2}, {"z", ScalarType::kFloat, 3}});
    header().has_faces = true;
    header().passed_over = {"the faces, with their normals, colours and names"};
  }

  void read(size_t /*scan*/, Attributes attributes, const BlockSink& sink,
            const Progress& progress) override {
    if (is_binary_) {
      read_binary(sink, progress);
      return;
    }
    bool is_closed = false;
    const auto next = [&](std::vector<std::string_view>& cells) {
      while (const std::optional<std::string_view> line = file.line()) {
        split(*line, ' ', cells);
        if (cells.empty()) continue;
        const std::string keyword = lower_case(cells[0]);
        is_closed = keyword == "endsolid" || keyword == "end";
        if (keyword == "endloop" && vertices_ % 3 != 0) file.fail_at_line("a facet is no triangle");
        if (keyword != "vertex") continue;
        if (cells.size() != 4)
          file.fail_at_line(fmt::format("a vertex has {} coordinates", cells.size() - 1));
        ++vertices_;
        return true;
      }
      return false;
    };
    stream_text(next, '.', attributes, sink, progress);
    if (!is_closed) file.fail("it ends before 'endsolid'; it is truncated");
  }

  void read_faces(const FaceSink& sink, const Progress& /*progress*/) override {
    for (uint32_t face = 0; face < vertices_ / 3; ++face)
      sink(std::array{3 * face, 3 * face + 1, 3 * face + 2});
  }

 private:
  static constexpr size_t kHeadingSize = 84;
  static constexpr size_t kFacetSize = 50;

  void read_binary(const BlockSink& sink, const Progress& progress) const {
    constexpr uint64_t kBatch = PointBlock::kCapacity / 3;
    const uint64_t count = vertices_ / 3;
    PointBlock block;
    std::string facets;
    for (uint64_t first = 0; first < count; first += kBatch) {
      progress.report(static_cast<double>(first) / static_cast<double>(count), "Reading the triangles");
      file.read_at(kHeadingSize + first * kFacetSize, std::min(kBatch, count - first) * kFacetSize, facets);
      block.positions.clear();
      for (size_t facet = 0; facet < facets.size(); facet += kFacetSize) {
        // The normal comes first.
        for (size_t at = facet + 12; at < facet + 48; at += 12)
          block.positions.emplace_back(load<float>(&facets[at]), load<float>(&facets[at + 4]),
                                       load<float>(&facets[at + 8]));
      }
      sink(block);
    }
  }

  bool is_binary_ = false;
  uint64_t vertices_ = 0;
};

}  // namespace

std::unique_ptr<ScanReader> open_stl(const Opening& opening) {
  return std::make_unique<StlReader>(opening.path);
}

}  // namespace backsight
