#pragma once

#include <map>

#include "engine/io/point_stream.hpp"

namespace backsight {

/// The least and greatest value of a field, and whether all are whole numbers.
struct FieldValues {
  double low = std::numeric_limits<double>::infinity();
  double high = -std::numeric_limits<double>::infinity();
  bool are_whole = true;

  ValueRange range() const { return low <= high ? ValueRange{low, high} : ValueRange{}; }
  bool are_whole_within(double least, double most) const { return are_whole && low >= least && high <= most; }
};

/// A scan about to be written, as a first pass over its points found it.
struct OutputScan {
  ScanHeader header;
  uint64_t points = 0;
  Eigen::AlignedBox3d bounds;
  /// In the frame of `header.pose`.
  Eigen::AlignedBox3d local_bounds;
  /// By field name.
  std::map<std::string, FieldValues> values;
  /// Whether the coordinates are the source's own numbers.
  bool is_unmoved = false;
  bool has_points_at_scanner = false;
  /// The motion, for what a source holds besides its points.
  Eigen::Affine3d output_from_numbers = Eigen::Affine3d::Identity();
};

struct OutputFile {
  std::filesystem::path path;
  /// Exactly one, unless the format holds stations.
  std::vector<OutputScan> scans;
  /// The LAS file whose reference system the output takes, if it is one.
  std::shared_ptr<const LasHeader> frame;
  /// The digit after "1.".
  std::optional<int> las_version;
};

/// What an export cannot keep, as sentences, each said once.
class Losses {
 public:
  void add(std::string sentence) {
    if (std::find(sentences_.begin(), sentences_.end(), sentence) == sentences_.end())
      sentences_.push_back(std::move(sentence));
  }
  const std::vector<std::string>& sentences() const { return sentences_; }

 private:
  std::vector<std::string> sentences_;
};

struct OutputFormat {
  std::string_view name;
  bool holds_stations = false;
  bool holds_grid = false;
  /// Whether a point's place in the file is its cell.
  bool has_cell_for_each_point = false;
  bool holds_scanner = false;
  bool holds_unit = false;
  bool holds_reference_system = false;
  bool is_always_in_metres = false;
  /// Changes the headers to what the format can hold. The points then arrive with those fields: a field whose
  /// `range` was changed is rescaled, and one named "source_x" gets the untouched values of x.
  void (*fit)(OutputFile& file, Losses& losses) = nullptr;
  std::unique_ptr<ScanWriter> (*create)(const OutputFile& file) = nullptr;
  /// Whether 64-bit integers are written with all their digits.
  bool holds_wide_integers = false;
};

// Steps that several formats share.

bool is_colour(std::string_view field);
bool has_colour(const ScanHeader& header);
/// The field's stated range, or else the customary one that its values suggest.
ValueRange full_range(const Field& field, const OutputScan& scan);
void make_colours_bytes(OutputScan& scan, Losses& losses);
/// Keeps `names` in that order, and says what goes.
void keep_only(const std::vector<std::string>& names, std::string_view format, OutputScan& scan,
               Losses& losses);
/// Letters, digits and a few signs; never empty, and unlike the `taken` ones.
std::string plain_field_name(std::string_view name, std::vector<std::string>& taken, size_t longest = 100);
/// Lines that each begin with `mark`, on the scanner and the units; `RecordReader` reads them back.
std::string header_comments(const ScanHeader& header, std::string_view mark);
/// Whether single precision keeps coordinates within `bounds` to a few hundredths of a millimetre.
bool fits_in_floats(const Eigen::AlignedBox3d& bounds, const ScanHeader& header);

}  // namespace backsight
