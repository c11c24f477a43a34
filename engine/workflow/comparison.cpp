#include "engine/workflow/comparison.hpp"

#include <fmt/format.h>

#include "engine/io/atomic_file.hpp"
#include "engine/pipeline/timed_run.hpp"
#include "engine/workflow/open.hpp"

namespace backsight {

LoadedTable load_table_scans(PairTable table, const Progress& progress) {
  LoadedTable loaded{std::move(table), {}, {}};
  for (const TablePair& pair : loaded.table.pairs)
    loaded.scans.insert({{pair.source, nullptr}, {pair.target, nullptr}});
  size_t done = 0;
  for (auto& [file, scan] : loaded.scans) {
    try {
      const auto found = load_for_project(file, progress.step(done++, loaded.scans.size()));
      if (found.size() > 1)
        throw InputError(file, fmt::format("the file holds {} scans where one is needed", found.size()));
      scan = found.front();
    } catch (const InputError& error) {
      loaded.problems.emplace_back(error.what());
    }
  }
  return loaded;
}

std::vector<ProjectPair> add_table(const LoadedTable& loaded, Project& project) {
  std::map<std::filesystem::path, Id> ids;
  for (const auto& [file, scan] : loaded.scans)
    ids[file] = scan ? project.add_scan(scan) : project.add_missing_scan(file);
  std::vector<ProjectPair> pairs;
  for (const TablePair& row : loaded.table.pairs) {
    ProjectPair pair = project.pair(ids.at(row.source), ids.at(row.target));
    if (row.truth) pair.truth = row.truth;
    project.set_pair(pair);
    pairs.push_back(pair);
  }
  project.tolerance = loaded.table.tolerance.value_or(project.tolerance);
  project.choose_source(pairs.front().source);
  if (pairs.front().target != pairs.front().source) project.choose_target(pairs.front().target);
  return pairs;
}

std::vector<Entrant> every_pair_method(const PluginRegistry& plugins) {
  std::vector<Entrant> entrants;
  for (const PluginEntry& entry : plugins.entries()) {
    if (entry.kind == "pair") entrants.push_back({entry.id});
  }
  return entrants;
}

void share_settings(const Settings& shared, const PluginRegistry& plugins, std::vector<Entrant>& entrants) {
  for (const auto& setting : shared) {
    bool is_used = false;
    for (Entrant& entrant : entrants) {
      if (!plugins.has_parameter(entrant.method, setting.first)) continue;
      entrant.settings.insert(setting);
      is_used = true;
    }
    if (!is_used) throw UsageError("unknown parameter '" + setting.first + "'; none of these methods has it");
  }
}

PairTable make_test_pairs(const Scan& scan, const TestPairOptions& options,
                          const std::filesystem::path& folder, WritePlan plan,
                          const WritePlan::OnBackup& on_backup, const Progress& progress) {
  make_folder(folder);
  PairTable table;
  plan.protect({scan.source.file}).add(test_pair_files(options, folder));
  plan.carry_out([&] { table = write_test_pairs(scan, options, folder, progress); }, on_backup);
  return table;
}

Comparison::Comparison(const Project& project, const std::vector<ProjectPair>& pairs,
                       const std::vector<Entrant>& entrants) {
  if (pairs.empty()) throw UsageError("No pairs are listed. Open a table of pairs, or make test pairs.");
  for (const ProjectPair& pair : pairs) {
    PairJob job = pair_job(project, pair.source, pair.target);
    job.start = pair.start.value_or(Pose::Identity());
    job.truth = pair.truth;
    for (const Entrant& entrant : entrants) {
      job.entrant = entrant;
      runs.push_back(job);
    }
  }
}

void run_comparison(const Comparison& comparison, const PluginRegistry& plugins,
                    const std::function<void(ProjectResult)>& take, const Progress& progress) {
  const std::vector<PairJob>& runs = comparison.runs;
  for (size_t i = 0; i < runs.size(); ++i) {
    const PairJob& job = runs[i];
    const ScanPtr source = job.source.registered_part();
    const ScanPtr target = job.target.registered_part();
    if (i == 0) warm_up(source, target, progress);
    progress.step(i, runs.size())
        .report(0, fmt::format("Run {} of {}: {}", i + 1, runs.size(), job.entrant.label()));
    const auto method = [&]() -> const PairMethod& { return plugins.pair_method(job.entrant.method); };
    take(job.entry_for(
        timed_run(source, target, method, job.request(), comparison.time_limit, progress.silent())));
  }
}

}  // namespace backsight
