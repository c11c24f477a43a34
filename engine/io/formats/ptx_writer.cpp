#include <fmt/format.h>

#include "engine/io/bytes.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/formats/grid_writer.hpp"

namespace backsight {
namespace {

/// Right-aligned in `width` characters and a blank, with `decimals` digits after the point.
void add_fixed(std::string& line, double value, size_t width, size_t decimals) {
  constexpr std::array<double, 7> kPowers = {1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6};
  line.append(width + 1, ' ');
  char* at = &line.back();
  auto digits = narrowed<uint64_t>(std::abs(value) * kPowers.at(decimals));
  for (size_t place = 0; digits > 0 || place <= decimals; ++place, digits /= 10) {
    if (place == decimals && place > 0) *--at = '.';
    *--at = static_cast<char>('0' + digits % 10);
  }
  if (value < 0) *--at = '-';
}

/// Lines have one length, so that each point can go to its cell whenever it comes.
class PtxWriter : public ScanWriter {
 public:
  explicit PtxWriter(const OutputFile& file) : file_(file.path), scans_(file.scans) { begin_scan(); }

  void write(const PointBlock& block) override {
    const ScanHeader& header = scans_[scan_].header;
    const size_t value_count = header.fields.size() - (header.grid ? 2 : 0);
    for (size_t i = 0; i < block.positions.size(); ++i) {
      std::array<double, 4> values{};
      for (size_t field = 0; field < value_count; ++field) values[field] = block.attributes[field][i];
      const double cell = header.grid ? block.attributes[value_count + 1][i] * header.grid->rows +
                                            block.attributes[value_count][i]
                                      : static_cast<double>(count_++);
      grid_->put(static_cast<uint64_t>(cell), line_of(scanner_from_file_ * block.positions[i], values));
    }
  }

  void next_scan() override {
    grid_->finish();
    ++scan_;
    begin_scan();
  }

  void finish() override {
    grid_->finish();
    file_.commit();
  }

 private:
  const std::string& line_of(const Eigen::Vector3d& local, const std::array<double, 4>& values) {
    line_.clear();
    for (const double coordinate : local) add_fixed(line_, coordinate, width_, 6);
    add_fixed(line_, values[0] > 0 ? std::min(1.0, values[0]) : 0, 8, 6);
    for (size_t i = 1; has_colour_ && i < 4; ++i) add_fixed(line_, narrowed<uint8_t>(values[i]), 3, 0);
    line_.back() = '\n';
    return line_;
  }

  void begin_scan() {
    const OutputScan& scan = scans_[scan_];
    const Pose pose = scan.header.pose.value_or(Pose::Identity());
    const uint64_t rows = scan.header.grid ? scan.header.grid->rows : scan.points;
    const uint64_t columns = scan.header.grid ? scan.header.grid->columns : 1;
    const auto column_text = [&](int i) {
      return fmt::format("{} {} {}", pose(0, i), pose(1, i), pose(2, i));
    };
    file_.write(fmt::format("{0}\n{1}\n{5}\n{2}\n{3}\n{4}\n{2} 0\n{3} 0\n{4} 0\n{5} 1\n", columns, rows,
                            column_text(0), column_text(1), column_text(2), column_text(3)));
    const Eigen::AlignedBox3d& box = scan.local_bounds;
    const double farthest =
        box.isEmpty() ? 0 : box.min().cwiseAbs().cwiseMax(box.max().cwiseAbs()).maxCoeff();
    width_ = fmt::formatted_size("-{:.6f}", farthest + 1);
    scanner_from_file_ = pose.inverse();
    has_colour_ = has_colour(scan.header);
    count_ = 0;
    grid_.emplace(file_, line_of(Eigen::Vector3d::Zero(), {0.5, 0, 0, 0}), rows * columns);
  }

  AtomicFile file_;
  std::vector<OutputScan> scans_;
  size_t scan_ = 0;
  uint64_t count_ = 0;
  Pose scanner_from_file_;
  size_t width_ = 0;
  bool has_colour_ = false;
  std::optional<GridWriter> grid_;
  std::string line_;
};

void fit_ptx(OutputFile& file, Losses& losses) {
  if (file.scans.size() > 1) losses.add("PTX has no place for the stations' names.");
  for (OutputScan& scan : file.scans) {
    if (scan.header.is_in_degrees) throw InputError(file.path, "PTX cannot hold coordinates in degrees");
    if (scan.points > std::numeric_limits<uint32_t>::max() ||
        (scan.points > 0 &&
         scan.local_bounds.exteriorDistance(Eigen::Vector3d::Zero()) + scan.local_bounds.diagonal().norm() >
             1e12))
      throw InputError(file.path, "PTX cannot hold so many points, or points so far away");
    if (scan.has_points_at_scanner)
      losses.add("Points at the scanner itself become PTX's cells without a return.");
    std::vector<std::string> names = {"intensity"};
    if (has_colour(scan.header)) names.insert(names.end(), {"red", "green", "blue"});
    if (scan.header.grid) names.insert(names.end(), {"row", "column"});
    keep_only(names, "PTX", scan, losses);
    make_colours_bytes(scan, losses);
    Field& intensity = scan.header.fields.front();
    const ValueRange found = scan.values["intensity"].range();
    if (found.low >= 0 && found.high <= 1) continue;
    losses.add("Intensities are scaled to run from 0 to 1.");
    intensity = {intensity.name, ScalarType::kFloat, ValueRange{0, 1}};
  }
}

std::unique_ptr<ScanWriter> create_ptx(const OutputFile& file) {
  return std::make_unique<PtxWriter>(file);
}

}  // namespace

const OutputFormat kPtxOutput = {.name = "PTX",
                                 .holds_stations = true,
                                 .holds_grid = true,
                                 .has_cell_for_each_point = true,
                                 .holds_scanner = true,
                                 .fit = fit_ptx,
                                 .create = create_ptx};

}  // namespace backsight
