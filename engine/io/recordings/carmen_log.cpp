#include "engine/io/recordings/carmen_log.hpp"

#include <fmt/format.h>
#include <zlib.h>

#include "engine/core/text.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/formats/loaded_reader.hpp"
#include "engine/io/input_file.hpp"
#include "engine/io/limits.hpp"

namespace backsight {
namespace {

/// The lines of a text file that may be packed.
class LogLines {
 public:
  explicit LogLines(const std::filesystem::path& path) : file_(path) {
    if (file_.peek(2) == "\x1F\x8B") packed_.reset(gzopen(path.c_str(), "rb"));
  }

  double fraction_read() const {
    return packed_ ? static_cast<double>(gzoffset(packed_.get())) / static_cast<double>(file_.size())
                   : file_.fraction_read();
  }

  std::optional<std::string_view> next() {
    ++number_;
    if (!packed_) return file_.line();
    buffer_.resize(InputFile::kLongestLine);
    const char* const text = gzgets(packed_.get(), buffer_.data(), static_cast<int>(buffer_.size()));
    int error = Z_OK;
    gzerror(packed_.get(), &error);
    if (error != Z_OK) fail("the packed data is damaged or truncated");
    if (text == nullptr) return std::nullopt;
    const std::string_view line = text;
    if (line.size() + 1 == buffer_.size()) fail(fmt::format("it is over {} bytes long", line.size()));
    return line.substr(0, line.find_first_of("\r\n"));
  }

  [[noreturn]] void fail(const std::string& cause) const {
    file_.fail(fmt::format("line {}: {}", number_, cause));
  }

 private:
  struct Closer {
    void operator()(gzFile file) const { gzclose(file); }
  };

  InputFile file_;
  std::unique_ptr<gzFile_s, Closer> packed_;
  std::string buffer_;
  size_t number_ = 0;
};

/// What PARAM lines say of the front laser.
struct FrontLaser {
  std::optional<double> field;
  std::optional<double> step;
  /// What SICK's lasers say for no return begins here.
  double farthest = 80;

  void note(std::string_view name, std::string_view text) {
    const double value = parse_number(text).value_or(0);
    if (!(value > 0 && value < 1e6)) return;
    // Older logs give it in radians.
    if (name == "laser_front_laser_fov") field = value < 7 ? value : to_radians(value);
    if (name == "laser_front_laser_resolution") step = to_radians(value);
    if (name == "robot_front_laser_max") farthest = std::min(value, value < 82 ? 80 : value);
  }

  /// A step alone is often a default that the laser did not keep to, so the counts of half a turn outrank it.
  double field_of(size_t steps) const {
    const double by_step = step.value_or(0) * static_cast<double>(steps);
    return field.value_or(steps % 180 != 0 || steps == 540 ? by_step : 0);
  }
};

class LaserMessage {
 public:
  LaserMessage(const LogLines& lines, std::span<const std::string_view> cells)
      : lines_(lines), cells_(cells) {}

  /// The count, the ranges, the pose. The beams span half a turn unless the log says otherwise; an even count
  /// lacks the last.
  LaserSweep flaser(const FrontLaser& laser) const {
    const size_t count = count_at(1);
    const size_t steps = std::max<size_t>(1, count - count % 2);
    const double stated = laser.field_of(steps);
    const double field = stated > 0 && stated < 6.3 ? stated : std::numbers::pi;
    return sweep(2, count, -field / 2, field / static_cast<double>(steps), laser.farthest, 2 + count);
  }

  /// Type, first angle, field, step, greatest range, accuracy, mode; ranges and remissions, each after its
  /// count; the pose.
  LaserSweep robot_laser() const {
    const size_t count = count_at(8);
    return sweep(9, count, number_at(2), number_at(4), 0.99 * number_at(5), 10 + count + count_at(9 + count));
  }

 private:
  double number_at(size_t place) const {
    if (place >= cells_.size())
      lines_.fail(fmt::format("the {} message ends early; the log is truncated", cells_[0]));
    const std::optional<double> value = parse_number(cells_[place]);
    if (!value) lines_.fail(excerpt(cells_[place]) + " is not a number");
    return *value;
  }

  size_t count_at(size_t place) const {
    const double count = number_at(place);
    if (!(count >= 0 && count < static_cast<double>(cells_.size())))
      lines_.fail(fmt::format("it declares {} readings, but has {} values; the log is truncated", count,
                              cells_.size() - 1));
    return static_cast<size_t>(count);
  }

  LaserSweep sweep(size_t first, size_t count, double angle, double step, double farthest,
                   size_t pose) const {
    LaserSweep found{
        {}, translation_by({number_at(pose), number_at(pose + 1), 0}) * turn_about_z(number_at(pose + 2))};
    for (size_t i = 0; i < count; ++i) {
      const double range = number_at(first + i);
      const double bearing = angle + step * static_cast<double>(i);
      if (range > 0 && range < std::min(farthest, 1e6) && std::isfinite(bearing))
        found.points.emplace_back(range * std::cos(bearing), range * std::sin(bearing), 0);
    }
    return found;
  }

  const LogLines& lines_;
  std::span<const std::string_view> cells_;
};

}  // namespace

bool is_carmen_log(const std::filesystem::path& file) {
  const Format* const format = find_format(file);
  return format != nullptr && format->reader == open_carmen;
}

std::vector<LaserSweep> read_carmen_log(const std::filesystem::path& file, const Progress& progress) {
  LogLines lines(file);
  FrontLaser laser;
  std::vector<LaserSweep> front;
  std::vector<LaserSweep> robot;
  std::vector<std::string_view> cells;
  const std::string step = "Reading " + file.filename().string();
  while (const std::optional<std::string_view> line = lines.next()) {
    progress.report(lines.fraction_read(), step);
    split(*line, ' ', cells);
    if (cells.empty()) continue;
    if (cells[0] == "FLASER") front.push_back(LaserMessage(lines, cells).flaser(laser));
    if (cells[0] == "PARAM" && cells.size() > 2) laser.note(cells[1], cells[2]);
    if (cells[0] == "ROBOTLASER1") robot.push_back(LaserMessage(lines, cells).robot_laser());
    if (std::max(front.size(), robot.size()) > kMostScansInFile)
      lines.fail(fmt::format("it has over {} scans", kMostScansInFile));
  }
  if (front.empty() && robot.empty())
    throw InputError(file, "found no FLASER or ROBOTLASER1 message; it is not a CARMEN laser log");
  return 2 * robot.size() >= front.size() ? robot : front;
}

std::unique_ptr<ScanReader> open_carmen(const Opening& opening) {
  auto reader = std::make_unique<LoadedReader>();
  const std::string stem =
      (opening.path.extension() == ".gz" ? opening.path.stem() : opening.path).stem().string();
  for (LaserSweep& sweep : read_carmen_log(opening.path, opening.progress)) {
    ScanHeader header{
        fmt::format("{}-{}", stem, reader->scans().size() + 1), {}, 1, Eigen::Vector3d::Zero(), {}};
    header.passed_over = {"the log's poses, times, remissions and other messages"};
    reader->add(std::move(header), std::move(sweep.points));
  }
  return reader;
}

}  // namespace backsight
