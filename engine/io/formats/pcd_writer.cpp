#include <fmt/format.h>

#include "engine/core/units.hpp"
#include "engine/io/bytes.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/formats/grid_writer.hpp"

namespace backsight {
namespace {

/// PCL loads only coordinates that are declared as floats. Text can give them more digits for other readers.
bool needs_text(const OutputScan& scan) {
  return !fits_in_floats(scan.bounds, scan.header);
}

class PcdWriter : public ScanWriter {
 public:
  PcdWriter(const std::filesystem::path& path, const OutputScan& scan)
      : file_(path), header_(scan.header), is_text_(needs_text(scan)) {
    std::vector<std::string> names = {"x", "y", "z", "rgb"};
    for (size_t field = 0; field < header_.fields.size(); ++field) {
      const std::string& name = header_.fields[field].name;
      if (is_colour(name) && has_colour(header_)) {
        if (name == "red") columns_.push_back({"rgb", ScalarType::kUint32, kPackedColour});
      } else if (!header_.grid || (name != "row" && name != "column")) {
        const bool is_normal = name == "nx" || name == "ny" || name == "nz";
        // PCL and Open3D take normals only as floats.
        columns_.push_back({plain_field_name(is_normal ? "normal_" + name.substr(1) : name, names),
                            is_normal ? ScalarType::kFloat : header_.fields[field].type, field});
      }
    }
    for (const PcdColumn& column : columns_) record_size_ += size_of(column.type);
    const uint64_t rows = header_.grid ? header_.grid->rows : 1;
    const uint64_t width = header_.grid ? header_.grid->columns : scan.points;
    file_.write(header_text(rows, width));
    std::string blank(record_size_, '\0');
    for (size_t axis = 0; axis < 3; ++axis) store(&blank[4 * axis], std::nanf(""));
    if (header_.grid) grid_.emplace(file_, blank, rows * width);
  }

  void write(const PointBlock& block) override {
    if (has_colour(header_)) pack_colours(block);
    if (is_text_) {
      write_lines(block);
      return;
    }
    records_.resize(block.positions.size() * record_size_);
    for (size_t i = 0; i < block.positions.size(); ++i) {
      for (int axis = 0; axis < 3; ++axis)
        store(&records_[i * record_size_ + sizeof(float) * axis],
              static_cast<float>(block.positions[i][axis]));
    }
    size_t place = 3 * sizeof(float);
    for (const PcdColumn& column : columns_) {
      store_column(values_of(column, block), column.type, &records_[place], record_size_);
      if (is_wide_integer(column.type))
        store_wide_integers(block, column.field, &records_[place], record_size_);
      place += size_of(column.type);
    }
    if (!grid_) {
      file_.write(records_);
      return;
    }
    const std::vector<double>& rows = block.attributes[*header_.find("row")];
    const std::vector<double>& columns = block.attributes[*header_.find("column")];
    for (size_t i = 0; i < rows.size(); ++i) {
      grid_->put(static_cast<uint64_t>(rows[i] * header_.grid->columns + columns[i]),
                 std::string_view(records_).substr(i * record_size_, record_size_));
    }
  }

  void finish() override {
    if (grid_) grid_->finish();
    file_.commit();
  }

 private:
  static constexpr size_t kPackedColour = ~size_t{0};

  struct PcdColumn {
    std::string name;
    ScalarType type;
    size_t field;
  };

  const std::vector<double>& values_of(const PcdColumn& column, const PointBlock& block) const {
    return column.field == kPackedColour ? colours_ : block.attributes[column.field];
  }

  void pack_colours(const PointBlock& block) {
    colours_.assign(block.positions.size(), 0);
    for (const char* name : {"red", "green", "blue"}) {
      const std::vector<double>& channel = block.attributes[*header_.find(name)];
      for (size_t i = 0; i < channel.size(); ++i)
        colours_[i] = 256 * colours_[i] + narrowed<uint8_t>(channel[i]);
    }
  }

  void write_lines(const PointBlock& block) {
    fmt::memory_buffer text;
    for (size_t i = 0; i < block.positions.size(); ++i) {
      const Eigen::Vector3d& at = block.positions[i];
      fmt::format_to(fmt::appender(text), "{} {} {}", at.x(), at.y(), at.z());
      for (const PcdColumn& column : columns_) {
        const auto bits = block.wide_integers.find(column.field);
        if (bits == block.wide_integers.end()) {
          fmt::format_to(fmt::appender(text), " {}", values_of(column, block)[i]);
        } else if (column.type == ScalarType::kInt64) {
          fmt::format_to(fmt::appender(text), " {}", static_cast<int64_t>(bits->second[i]));
        } else {
          fmt::format_to(fmt::appender(text), " {}", bits->second[i]);
        }
      }
      text.push_back('\n');
    }
    file_.write({text.data(), text.size()});
  }

  std::string header_text(uint64_t rows, uint64_t width) const {
    std::string names = "x y z";
    std::string sizes = "4 4 4";
    std::string types = "F F F";
    std::string counts = "1 1 1";
    for (const PcdColumn& column : columns_) {
      const bool is_signed =
          with_scalar_type(column.type, [](auto zero) { return std::is_signed_v<decltype(zero)>; });
      names += " " + column.name;
      sizes += fmt::format(" {}", size_of(column.type));
      types += !is_integer(column.type) ? " F" : (is_signed ? " I" : " U");
      counts += " 1";
    }
    // Viewers move the points by the VIEWPOINT, so the scanner goes into a comment.
    return header_comments(header_, "#") +
           fmt::format(
               "VERSION 0.7\nFIELDS {}\nSIZE {}\nTYPE {}\nCOUNT {}\nWIDTH {}\nHEIGHT {}\n"
               "VIEWPOINT 0 0 0 1 0 0 0\nPOINTS {}\nDATA {}\n",
               names, sizes, types, counts, width, rows, rows * width, is_text_ ? "ascii" : "binary");
  }

  AtomicFile file_;
  ScanHeader header_;
  bool is_text_;
  std::vector<PcdColumn> columns_;
  size_t record_size_ = 3 * sizeof(float);
  std::optional<GridWriter> grid_;
  std::vector<double> colours_;
  std::string records_;
};

void fit_pcd(OutputFile& file, Losses& losses) {
  OutputScan& scan = file.scans.front();
  if (scan.points > std::numeric_limits<uint32_t>::max())
    throw InputError(file.path, "PCD holds at most 4294967295 points");
  if (has_colour(scan.header)) make_colours_bytes(scan, losses);
  if (needs_text(scan)) {
    const double farthest = scan.bounds.min().cwiseAbs().cwiseMax(scan.bounds.max().cwiseAbs()).maxCoeff();
    losses.add(
        fmt::format("So far from the origin, PCD is written as text with every digit, but PCL and "
                    "CloudCompare round it by "
                    "up to {}. LAS, E57 and PLY keep their precision there.",
                    length_text(farthest * 0x1p-24, scan.header.metres_per_unit)));
  }
  if (scan.header.grid && needs_text(scan)) {
    scan.header.grid.reset();
    losses.add("So far from the origin, the grid is kept only as the attributes row and column.");
  }
}

std::unique_ptr<ScanWriter> create_pcd(const OutputFile& file) {
  return std::make_unique<PcdWriter>(file.path, file.scans.front());
}

}  // namespace

const OutputFormat kPcdOutput = {.name = "PCD",
                                 .holds_grid = true,
                                 .has_cell_for_each_point = true,
                                 .holds_scanner = true,
                                 .holds_unit = true,
                                 .fit = fit_pcd,
                                 .create = create_pcd,
                                 .holds_wide_integers = true};

}  // namespace backsight
