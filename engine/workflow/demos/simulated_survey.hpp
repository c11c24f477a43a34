#pragma once

#include "engine/simulate/scanner.hpp"
#include "engine/simulate/site_builder.hpp"
#include "engine/workflow/write_plan.hpp"

namespace backsight {

/// Makes the folder, and adds what `write_survey` writes there.
void add_survey_files(const Site& site, const std::filesystem::path& folder, WritePlan& plan);

/// Scans every station of a site into `folder` as PLY, with the truth beside them: `poses.tsv`, `pairs.tsv`
/// for the pairs that overlap, and `set.json` with the tolerance. Returns the scans' files.
std::vector<std::filesystem::path> write_survey(const Site& site, const Scanner& scanner,
                                                const std::filesystem::path& folder,
                                                const Progress& progress = {});

}  // namespace backsight
