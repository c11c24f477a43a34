#pragma once

#include "engine/project/project.hpp"

namespace backsight {

struct TablePair {
  std::filesystem::path source;
  std::filesystem::path target;
  /// `target_from_source`.
  std::optional<Pose> truth{};
  double overlap = 0;
};

struct PairTable {
  std::vector<TablePair> pairs;
  /// From a `set.json` beside the table.
  std::optional<Tolerance> tolerance{};
};

/// A table with the columns source and target, and optionally m00 to m33. Files are named from its folder.
PairTable read_pair_table(const std::filesystem::path& file);

/// Writes `pairs.tsv` and `set.json` into the folder that holds the scans.
void write_pair_table(const PairTable& table, bool is_levelled, const std::filesystem::path& folder);

/// The headings m00 to m33, and a pose under them; each begins with a tab.
std::string matrix_headings();
std::string matrix_cells(const Pose& pose);

}  // namespace backsight
