#include <fmt/format.h>

#include <charconv>

#include "engine/core/text.hpp"
#include "engine/core/units.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/formats/formats.hpp"

namespace backsight {
namespace {

class TextWriter : public ScanWriter {
 public:
  TextWriter(const OutputFile& file, char separator, const std::string& first_line)
      : file_(file.path),
        fields_(file.scans.front().header.fields),
        separator_(separator),
        steps_per_unit_(file.scans.front().header.is_in_degrees ? 1e11 : 1e6) {
    file_.write(first_line);
  }

  void write(const PointBlock& block) override {
    text_.clear();
    for (size_t i = 0; i < block.positions.size(); ++i) {
      for (const double value : block.positions[i])
        add_cell(std::round(value * steps_per_unit_) / steps_per_unit_);
      for (size_t field = 0; field < fields_.size(); ++field) {
        if (fields_[field].type == ScalarType::kFloat) {
          add_cell(static_cast<float>(block.attributes[field][i]));
        } else {
          add_cell(block.attributes[field][i]);
        }
      }
      text_.back() = '\n';
    }
    file_.write(text_);
  }

  void finish() override { file_.commit(); }

 private:
  /// The fewest digits that give the number back, and no exponent, which some survey programs refuse.
  template <class Number>
  void add_cell(Number value) {
    text_.append(digits_.data(),
                 std::to_chars(digits_.begin(), digits_.end(), value + 0, std::chars_format::fixed).ptr);
    text_ += separator_;
  }

  AtomicFile file_;
  std::vector<Field> fields_;
  char separator_;
  double steps_per_unit_;
  std::string text_;
  std::array<char, 400> digits_{};
};

void fit_text(OutputFile& /*file*/, Losses& /*losses*/) {}

std::unique_ptr<ScanWriter> create_text(const OutputFile& file) {
  const ScanHeader& header = file.scans.front().header;
  const std::string ending = lower_case(file.path.extension().string());
  const char separator = ending == ".csv" ? ',' : (ending == ".tsv" ? '\t' : ' ');
  std::vector<std::string> names = {"x", "y", "z"};
  for (const Field& field : header.fields) plain_field_name(field.name, names);
  const bool states_unit = header.metres_per_unit.value_or(1) != 1 || header.metres_per_height_unit;
  for (size_t axis = 0; states_unit && header.metres_per_unit && axis < 3; ++axis) {
    const double unit =
        (axis == 2 ? header.metres_per_height_unit : std::nullopt).value_or(*header.metres_per_unit);
    names[axis] += "[" + unit_symbol(unit) + "]";
  }
  const std::string headings = fmt::format("{}\n", fmt::join(names, std::string(1, separator)));
  const bool is_bare = header.fields.empty() && !states_unit;
  return std::make_unique<TextWriter>(file, separator,
                                      separator != ' ' ? headings : (is_bare ? "" : "//" + headings));
}

void fit_pts(OutputFile& file, Losses& losses) {
  OutputScan& scan = file.scans.front();
  std::vector<std::string> names;
  if (scan.header.find("intensity") || has_colour(scan.header)) names = {"intensity"};
  if (has_colour(scan.header)) names.insert(names.end(), {"red", "green", "blue"});
  const bool has_intensity = scan.header.find("intensity").has_value();
  keep_only(names, "PTS", scan, losses);
  if (has_intensity) {
    constexpr ValueRange kPtsRange{-2048, 2047};
    const FieldValues& values = scan.values["intensity"];
    const bool is_as_in_pts = values.low < 0 && values.are_whole_within(kPtsRange.low, kPtsRange.high);
    scan.header.fields.front() = {"intensity", ScalarType::kInt16,
                                  is_as_in_pts ? std::nullopt : std::optional(kPtsRange)};
    if (!is_as_in_pts) losses.add("Intensities are scaled to whole numbers from -2048 to 2047.");
  }
  make_colours_bytes(scan, losses);
}

std::unique_ptr<ScanWriter> create_pts(const OutputFile& file) {
  return std::make_unique<TextWriter>(file, ' ', fmt::format("{}\n", file.scans.front().points));
}

}  // namespace

const OutputFormat kTextOutput = {.name = "Text", .holds_unit = true, .fit = fit_text, .create = create_text};
const OutputFormat kPtsOutput = {.name = "PTS", .fit = fit_pts, .create = create_pts};

}  // namespace backsight
