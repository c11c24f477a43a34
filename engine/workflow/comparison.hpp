#pragma once

#include "engine/compare/pair_table.hpp"
#include "engine/compare/test_pairs.hpp"
#include "engine/workflow/pair.hpp"
#include "engine/workflow/write_plan.hpp"

namespace backsight {

/// A table with its scans read. Those that could not be are null, and have a message.
struct LoadedTable {
  PairTable table;
  std::map<std::filesystem::path, std::shared_ptr<const LoadedScan>> scans;
  std::vector<std::string> problems;
};

LoadedTable load_table_scans(PairTable table, const Progress& progress = {});
/// Returns the table's pairs, by their ids in the project.
std::vector<ProjectPair> add_table(const LoadedTable& loaded, Project& project);

/// Each pair method that is installed, as it comes.
std::vector<Entrant> every_pair_method(const PluginRegistry& plugins);

/// Gives each setting to the entrants that have it and have not set it. Refuses one that none has.
void share_settings(const Settings& shared, const PluginRegistry& plugins, std::vector<Entrant>& entrants);

/// Writes test pairs into `folder` as a plan of its own, which protects what `plan` does.
PairTable make_test_pairs(const Scan& scan, const TestPairOptions& options,
                          const std::filesystem::path& folder, WritePlan plan,
                          const WritePlan::OnBackup& on_backup, const Progress& progress);

/// Every entrant on every pair.
struct Comparison {
  static constexpr double kUsualTimeLimit = 60;

  /// `entrants` come from `PluginRegistry::line_up`.
  Comparison(const Project& project, const std::vector<ProjectPair>& pairs,
             const std::vector<Entrant>& entrants);

  std::vector<PairJob> runs;
  /// Seconds after which a run counts as failed.
  double time_limit = kUsualTimeLimit;
};

/// Hands each result over as soon as it is there. A run that fails or runs late costs only its own row.
void run_comparison(const Comparison& comparison, const PluginRegistry& plugins,
                    const std::function<void(ProjectResult)>& take, const Progress& progress = {});

}  // namespace backsight
