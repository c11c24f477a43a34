#include <fmt/format.h>

#include "engine/core/text.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/formats/text_layout.hpp"
#include "engine/io/limits.hpp"
#include "engine/io/matrix_file.hpp"

namespace backsight {
namespace {

/// Scans one after another, each a header of ten lines and then a line for every cell, column by column.
class PtxReader : public ScanReader {
 public:
  explicit PtxReader(const Opening& opening) : file_(opening.path) {
    InputFile ahead(opening.path);
    while (index_scan(ahead, opening.progress)) {
      if (headers_.size() > kMostScansInFile)
        ahead.fail(fmt::format("it holds over {} scans", kMostScansInFile));
    }
    if (headers_.empty()) ahead.fail("not a PTX file: it has no header");
    for (size_t i = 0; i < headers_.size(); ++i)
      headers_[i].name =
          opening.path.stem().string() + (headers_.size() > 1 ? fmt::format("-{}", i + 1) : "");
  }

  const std::vector<ScanHeader>& scans() const override { return headers_; }

  void read(size_t scan, Attributes attributes, const BlockSink& sink, const Progress& progress) override {
    const Sweep& sweep = sweeps_.at(scan);
    const std::string step = "Reading " + headers_[scan].name;
    while (file_.line_number() < sweep.header_end && file_.line()) progress.throw_if_cancelled();
    PointBlock block;
    for (uint64_t first = 0; first < sweep.cells; first += PointBlock::kCapacity) {
      progress.report(static_cast<double>(first) / static_cast<double>(sweep.cells), step);
      const size_t count = std::min<uint64_t>(PointBlock::kCapacity, sweep.cells - first);
      block.positions.resize(count);
      block.attributes.resize(attributes == Attributes::kRead ? headers_[scan].fields.size() : 0);
      for (std::vector<double>& column : block.attributes) column.resize(count);
      for (size_t i = 0; i < count; ++i) read_cell(scan, first + i, i, block);
      sink(block);
    }
  }

 private:
  struct Sweep {
    size_t header_end = 0;
    uint64_t cells = 0;
    size_t width = 0;
  };

  static std::optional<std::string_view> next_line(InputFile& file) {
    std::optional<std::string_view> line = file.line();
    while (line && is_filler_line(*line)) line = file.line();
    return line;
  }

  /// Blanks separate, so a comma can only be a decimal mark.
  static double number_in(const InputFile& file, std::string_view cell) {
    std::optional<double> value = parse_number(cell);
    if (!value) value = parse_number(cell, ',');
    if (!value) file.fail_at_line(excerpt(cell) + " is not a number");
    return *value;
  }

  static Eigen::Vector4d header_line(InputFile& file, size_t width) {
    const std::optional<std::string_view> line = next_line(file);
    if (!line) file.fail_at_line("the file ends inside a PTX header; it is truncated");
    const std::vector<std::string_view> cells = words(*line);
    if (cells.size() != width)
      file.fail_at_line(fmt::format("a PTX header has {} numbers here, not {}", width, excerpt(*line)));
    Eigen::Vector4d values = Eigen::Vector4d::Zero();
    for (size_t i = 0; i < width; ++i) values[static_cast<int>(i)] = number_in(file, cells[i]);
    if (!values.allFinite()) file.fail_at_line("a PTX header holds finite numbers only");
    return values;
  }

  static uint32_t side_in(const InputFile& file, std::optional<std::string_view> line) {
    const std::optional<uint64_t> count = line ? parse_count(trimmed(*line)) : std::nullopt;
    if (!count || *count > std::numeric_limits<uint32_t>::max())
      file.fail_at_line("a PTX scan begins with its numbers of columns and rows, not " +
                        excerpt(line.value_or("")));
    return static_cast<uint32_t>(*count);
  }

  static void read_pose(InputFile& file, ScanHeader& header) {
    const Eigen::Vector3d position = header_line(file, 3).head<3>();
    for (int axis = 0; axis < 3; ++axis) header_line(file, 3);
    Eigen::Matrix4d matrix;
    for (int line = 0; line < 4; ++line) matrix.col(line) = header_line(file, 4);
    if (const std::string fault = fault_of_pose(matrix); !fault.empty()) file.fail_at_line(fault);
    // Registered exports have their points in place already, and the scanner in the third line alone.
    if (!matrix.isIdentity(0)) header.pose = Pose(matrix);
    if (header.pose || header.grid || !position.isZero(0))
      header.scanner = header.pose ? header.pose->translation() : position;
  }

  bool index_scan(InputFile& file, const Progress& progress) {
    const std::optional<std::string_view> first_line = next_line(file);
    if (!first_line) return false;
    const uint32_t columns = side_in(file, first_line);
    const uint32_t rows = side_in(file, next_line(file));
    ScanHeader header;
    if (rows > 1 && columns > 1) header.grid = ScanGrid{rows, columns};
    read_pose(file, header);
    Sweep sweep{file.line_number(), uint64_t{rows} * columns, 3};
    const auto fail_short = [&] {
      file.fail_at_line(
          fmt::format("scan {} declares {} x {} points, but the file ends sooner; it is truncated",
                      headers_.size() + 1, columns, rows));
    };
    if (sweep.cells > file.remaining()) fail_short();
    for (uint64_t cell = 0; cell < sweep.cells; ++cell) {
      if (cell % PointBlock::kCapacity == 0) progress.report(file.fraction_read(), "Finding the scans");
      const std::optional<std::string_view> line = next_line(file);
      if (!line) fail_short();
      // Cells without a return may lack the colour.
      if (cell % 64 == 0 || cell < 4096) sweep.width = std::max(sweep.width, words(*line).size());
    }
    if (sweep.width > 3) header.fields.push_back({"intensity", ScalarType::kFloat});
    for (const char* name : {"red", "green", "blue"}) {
      if (sweep.width >= 7) header.fields.push_back({name, ScalarType::kUint8});
    }
    for (const char* name : {"nx", "ny", "nz"}) {
      if (sweep.width >= 10) header.fields.push_back({name, ScalarType::kFloat});
    }
    if (sweep.width > 3 + header.fields.size()) header.pass_over("the points' further values");
    sweep.width = 3 + header.fields.size();
    for (const char* name : {"row", "column"}) {
      if (header.grid) header.fields.push_back({name, ScalarType::kUint32});
    }
    headers_.push_back(std::move(header));
    sweeps_.push_back(sweep);
    return true;
  }

  void read_cell(size_t scan, uint64_t cell, size_t i, PointBlock& block) {
    const ScanHeader& header = headers_[scan];
    const size_t width = sweeps_[scan].width;
    split(next_line(file_).value_or(""), ' ', cells_);
    std::array<double, 10> values{};
    for (size_t at = 0; at < std::min(cells_.size(), block.attributes.empty() ? 3 : width); ++at)
      values[at] = number_in(file_, cells_[at]);
    const Eigen::Vector3d local(values.data());
    if (cells_.size() < (local.isZero(0) ? 3 : width))
      file_.fail_at_line(fmt::format("it has {} values where the scan has {}", cells_.size(), width));
    block.positions[i] = header.pose ? *header.pose * local : local;
    if (local.isZero(0)) block.positions[i].setConstant(std::nan(""));
    if (block.attributes.empty()) return;
    if (header.pose) Eigen::Vector3d::Map(&values[7]) = header.pose->linear() * Eigen::Vector3d(&values[7]);
    for (size_t at = 3; at < width; ++at) block.attributes[at - 3][i] = values[at];
    if (!header.grid) return;
    const uint64_t column = cell / header.grid->rows;
    block.attributes[width - 3][i] = static_cast<double>(cell % header.grid->rows);
    block.attributes[width - 2][i] = static_cast<double>(column);
  }

  InputFile file_;
  std::vector<ScanHeader> headers_;
  std::vector<Sweep> sweeps_;
  std::vector<std::string_view> cells_;
};

}  // namespace

std::unique_ptr<ScanReader> open_ptx(const Opening& opening) {
  return std::make_unique<PtxReader>(opening);
}

}  // namespace backsight
