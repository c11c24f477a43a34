#pragma once

#include "engine/simulate/scanner.hpp"
#include "engine/simulate/site_builder.hpp"

namespace backsight {

/// Scans every station of a site into `folder` as PLY, with the truth beside them: `poses.tsv`, `pairs.tsv`
/// for the pairs that overlap, and `set.json` with the tolerance. Returns the scans' files.
std::vector<std::filesystem::path> write_survey(const Site& site, const Scanner& scanner,
                                                const std::filesystem::path& folder,
                                                const Progress& progress = {});

}  // namespace backsight
