#pragma once

#include "engine/core/error.hpp"
#include "engine/network/control_conversion.hpp"
#include "engine/network/tables/coordinate_columns.hpp"

namespace backsight {

/// What a file of control, picks or levelling holds, in its own numbers.
struct ControlTable {
  std::vector<ControlPoint> points;
  std::vector<std::string> warnings{};
  std::vector<Rise> levelling{};
  /// False if it only adds picks or levelling to the points that there are.
  bool has_coordinates = true;
  /// What the file itself states. Deviations are in the first unit.
  std::optional<double> metres_per_unit{};
  std::optional<double> metres_per_height_unit{};
  bool is_in_degrees = false;
  std::string system{};
  HeightKind heights = HeightKind::kUnstated;
  /// Its steps are not among the warnings yet.
  ControlConversion conversion{};
};

struct ControlColumns {
  /// Overrule the file's headings.
  std::vector<std::string> given{};
  /// Whether a table without headings is unclear even where its order can be guessed.
  bool asks = false;
  /// Whether the column X, or the first coordinate of a table without headings, is the northing.
  std::optional<bool> is_x_north{};
};

/// A table that can be read in several ways. `ControlColumns::given` settles it.
class UnclearControl : public InputError {
 public:
  UnclearControl(const std::filesystem::path& file, const std::string& why,
                 std::vector<std::vector<std::string>> its_rows, std::vector<std::string> likeliest)
      : InputError(
            file, why + "; add a heading line, or name the columns as with --control-columns PENZD or PNEZD"),
        doubt(why),
        rows(std::move(its_rows)),
        guess(std::move(likeliest)) {}

  std::string doubt;
  std::vector<std::vector<std::string>> rows;
  std::vector<std::string> guess;
};

/// Leica GSI, LandXML, or a table: of name, x, y, z and perhaps role, station, scan_x, scan_y, scan_z; of
/// picks alone; or of from, to and rise. A point picked in several scans has a row for each.
ControlTable read_control(const std::filesystem::path& file, const std::vector<StationNames>& stations,
                          const ControlColumns& columns = {});

}  // namespace backsight
