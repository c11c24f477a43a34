#pragma once

#include "engine/network/tables/control_file.hpp"
#include "engine/project/project.hpp"

namespace backsight {

// Brings priors, control and a reference system into a project.

/// They replace all that were there. Returns its warnings.
std::vector<std::string> import_priors(const std::filesystem::path& table, Project& project);

/// What a user says of a control file, where the file itself does not.
struct ControlHints {
  ControlColumns columns{};
  std::optional<double> metres_per_unit{};
  /// If it is not the project's.
  std::optional<ReferenceSystem> system{};
  /// A GTX or GeoTIFF grid of the geoid's height above the ellipsoid, to be taken from the control's heights.
  std::filesystem::path geoid{};
};

/// A table whose eastings may be its northings. `ControlColumns::is_x_north` settles it.
class UnclearOrder : public InputError {
 public:
  UnclearOrder(const std::filesystem::path& file, const std::string& why)
      : InputError(file, why +
                             "; use the headings Easting and Northing, or say which comes first, as with "
                             "--control-x east or north, or with --control-columns"),
        doubt(why) {}

  std::string doubt;
};

struct ImportedControl {
  /// In the project's system and unit. A pick's station is a scan's id.
  ControlTable table;
  /// The file's own grid, for a project that has none.
  std::optional<ReferenceSystem> system{};
};

ImportedControl read_control_for(const Project& project, const std::filesystem::path& file,
                                 const ControlHints& hints = {});

/// Points with coordinates replace those that were there, and so does levelling. Picks are added to their
/// points, or make tie points.
void add_control(const ImportedControl& imported, Project& project);

/// Both steps. Returns the warnings.
std::vector<std::string> import_control(const std::filesystem::path& file, Project& project,
                                        const ControlHints& hints = {});

/// By what `system_named` takes, or by a file of WKT. "none" is none.
std::optional<ReferenceSystem> system_for_project(const std::string& text);

}  // namespace backsight
