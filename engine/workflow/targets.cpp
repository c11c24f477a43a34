#include "engine/workflow/targets.hpp"

#include "engine/core/side_by_side.hpp"
#include "engine/targets/finder.hpp"

namespace backsight {

Targets targets_of(const ScanPtr& scan, const Progress& progress) {
  return find_targets(PreparedScan(scan), progress);
}

std::map<Id, Targets> find_missing_targets(const Project& project, const Progress& progress) {
  // Each point takes about 30 bytes while its station is searched.
  constexpr uint64_t kSideBySideUpTo = 15'000'000;
  std::vector<const ProjectScan*> scans;
  for (const ProjectScan& scan : project.scans) {
    if (scan.is_station() && !scan.targets) scans.push_back(&scan);
  }
  std::vector<Targets> found(scans.size());
  const auto search = [&](size_t i, const Progress& own) {
    found[i] = targets_of(scans[i]->loaded->scan, own);
  };
  if (std::ranges::all_of(
          scans, [](const ProjectScan* scan) { return scan->loaded->scan->file_points < kSideBySideUpTo; })) {
    side_by_side(scans.size(), "Looking for targets in station", progress, search);
  } else {
    for (size_t i = 0; i < scans.size(); ++i) search(i, progress.step(i, scans.size()));
  }
  std::map<Id, Targets> by_scan;
  for (size_t i = 0; i < scans.size(); ++i) by_scan[scans[i]->id] = std::move(found[i]);
  return by_scan;
}

}  // namespace backsight
