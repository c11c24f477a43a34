#pragma once

#include "engine/network/network.hpp"
#include "engine/network/tables/control_file.hpp"

namespace backsight {

struct PriorTable {
  /// For each station.
  std::vector<std::optional<StationPrior>> priors;
  std::vector<std::string> warnings;
};

/// Rows of name, x, y, z and perhaps a heading and deviations; or of file and m00 to m33. Refuses a table
/// that names no station.
PriorTable read_priors(const std::filesystem::path& file, const std::vector<StationNames>& stations);

/// Rows of source_x, source_y, source_z, target_x, target_y, target_z. Returns the source's points and the
/// target's.
std::array<std::vector<Eigen::Vector3d>, 2> read_point_pairs(const std::filesystem::path& file);

}  // namespace backsight
