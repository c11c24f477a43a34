#include "engine/workflow/site_job.hpp"

namespace backsight {
namespace {

std::vector<UnreadFile> read_stations(const std::vector<FileToLoad>& files, Project& project,
                                      const Tell& tell, const Progress& progress) {
  OpenedStations opened = open_stations(files, project, progress);
  std::ranges::for_each(opened.warnings, tell);
  for (const UnreadFile& skipped : skipped_stations(project)) {
    tell(skipped.error);
    const auto given = std::ranges::find(files, skipped.file, [](const FileToLoad& each) {
      return std::filesystem::absolute(each.path).lexically_normal();
    });
    opened.unread.push_back({given == files.end() ? skipped.file : given->path, skipped.error});
  }
  check_enough_stations(project, opened.unread);
  return opened.unread;
}

}  // namespace

FinishedSite run_site_job(const SiteJob& job, const PluginRegistry& plugins, const Tell& tell,
                          const Progress& progress) {
  FinishedSite site;
  Project& project = site.project;
  std::vector<FileToLoad> scans;
  std::vector<std::filesystem::path> inputs;
  for (const FileToLoad& file : job.files) {
    if (!is_project_file(file.path)) {
      inputs.push_back(scans.emplace_back(file).path);
    } else if (site.origin.file.empty()) {
      project = read_project(file.path, site.origin);
    } else {
      throw UsageError("name one project at most");
    }
  }
  apply_settings(job.options, project);
  const LinkSearch search = link_search(project, plugins, job.options.cache);
  check_site_outputs(project, site.origin, job.outputs, inputs);

  site.unread = read_stations(scans, project, tell, progress.part(0, 0.25));
  // Files may be named after the stations, which are known only now.
  check_site_outputs(project, site.origin, job.outputs);
  apply_choices(job.options, plugins, project, tell, progress.part(0.25, 0.25));

  if (job.on_given_poses && project.network.placed == Placed::kNo && !project.solution &&
      come_with_poses(project))
    job.on_given_poses();
  PreparedStations prepared;
  const SiteResult result = register_site(project, search, prepared, progress.part(0.25, 1));
  std::ranges::for_each(result.warnings, tell);
  adopt(result, project);
  site.searched = result.searched;
  site.from_cache = result.from_cache;
  return site;
}

}  // namespace backsight
