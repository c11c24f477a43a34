#pragma once

#include "engine/workflow/site.hpp"
#include "engine/workflow/site_options.hpp"
#include "engine/workflow/site_outputs.hpp"

namespace backsight {

struct SiteJob {
  /// Scan files, and at most one project to go on from.
  std::vector<FileToLoad> files{};
  SiteOptions options{};
  /// They are checked before any work, and left for `write_site_outputs`.
  SiteOutputs outputs{};
  /// Called before a run that may change the poses which the scans come with.
  std::function<void()> on_given_poses{};
};

struct FinishedSite {
  Project project;
  ProjectOrigin origin;
  /// By the names that they were given under.
  std::vector<UnreadFile> unread;
  size_t searched = 0;
  size_t from_cache = 0;
};

/// From files to a solved project: the steps that a user takes one by one in the window.
FinishedSite run_site_job(const SiteJob& job, const PluginRegistry& plugins, const Tell& tell,
                          const Progress& progress);

}  // namespace backsight
