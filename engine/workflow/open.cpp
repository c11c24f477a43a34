#include "engine/workflow/open.hpp"

#include <fmt/format.h>

#include "engine/core/parallel.hpp"
#include "engine/core/side_by_side.hpp"
#include "engine/io/formats/las/laz_codec.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/io/scan_units.hpp"

namespace backsight {
namespace {

std::vector<LoadedScanPtr> load_with_previews(const FileToLoad& file, size_t other_scans, bool will_be_drawn,
                                              const Progress& progress) {
  constexpr size_t kPointsForPlan = 60'000;
  const std::vector<ScanPtr> scans = load_scans(std::filesystem::absolute(file.path).lexically_normal(),
                                                progress.part(0, 0.9), {file.hints, file.index, other_scans});
  // All previews together stay small beside the scans of a very large job.
  constexpr size_t kPointsInAll = 12'000'000;
  const size_t count = other_scans + scans.size();
  const size_t most_points = std::min({will_be_drawn ? kMostPreviewPoints : kPointsForPlan,
                                       working_points(count) / 3, kPointsInAll / std::max<size_t>(1, count)});
  std::vector<LoadedScanPtr> loaded;
  for (const ScanPtr& scan : scans) {
    progress.report(0.9, "Preparing the view of " + scan->name);
    loaded.push_back(std::make_shared<LoadedScan>(LoadedScan{scan, make_preview(*scan, most_points)}));
  }
  return loaded;
}

}  // namespace

std::vector<LoadedScanPtr> load_for_project(const std::filesystem::path& file, const Progress& progress) {
  return load_with_previews({file}, 0, true, progress);
}

void load_files(const std::vector<FileToLoad>& files, LoadingContext context,
                const std::function<void(LoadedFile)>& take, const Progress& progress) {
  std::mutex mutex;
  std::vector<std::optional<LoadedFile>> done(files.size());
  size_t handed = 0;
  const auto load = [&](size_t i, const Progress& own) {
    LoadedFile loaded{files[i]};
    try {
      loaded.scans =
          load_with_previews(files[i], context.other_scans + files.size() - 1, context.will_be_drawn, own);
    } catch (const UnclearColumns& error) {
      loaded.problem = error.what();
      loaded.unclear = error.layout;
    } catch (const MissingCodec& error) {
      loaded.problem = error.what();
      loaded.lacks_codec = true;
    } catch (const InputError& error) {
      loaded.problem = error.what();
    }
    const std::scoped_lock lock(mutex);
    for (done[i] = std::move(loaded); handed < done.size() && done[handed]; ++handed) {
      for (LoadedScanPtr& scan : done[handed]->scans) scan = in_project_unit(scan, context.metres_per_unit);
      take(std::move(*done[handed]));
    }
  };
  if (files.size() == 1) {
    load(0, progress);
  } else {
    side_by_side(files.size(), "Reading file", progress, load);
  }
}

std::vector<FileToLoad> files_to_load(const Project& project) {
  std::vector<FileToLoad> files;
  for (const ProjectScan& scan : project.scans) {
    if (scan.loaded) continue;
    const auto known = std::find_if(files.begin(), files.end(), [&](const FileToLoad& each) {
      return each.path == scan.file && each.hints == scan.hints;
    });
    if (known == files.end()) {
      files.push_back({scan.file, scan.hints, scan.index});
    } else {
      known->index.reset();
    }
  }
  return files;
}

std::vector<std::string> attach_file(const LoadedFile& loaded, Project& project) {
  if (!loaded.problem.empty()) return {loaded.problem};
  std::vector<std::string> problems;
  for (ProjectScan& scan : project.scans) {
    if (scan.loaded || scan.file != loaded.file.path || scan.hints != loaded.file.hints) continue;
    for (const LoadedScanPtr& each : loaded.scans) {
      if (each->scan->source.index == scan.index)
        scan.loaded = in_project_unit(each, project.metres_per_unit);
    }
    if (!scan.loaded) {
      problems.push_back(
          fmt::format("{}: the file has changed since the project was saved, and no longer holds {}",
                      scan.file.string(), scan.name));
    } else if (std::optional<std::string> change = project.verify_content(scan.id)) {
      problems.push_back(*std::move(change));
    }
  }
  return problems;
}

void relocate_scans(Id scan, const std::filesystem::path& file, Project& project) {
  const std::filesystem::path old = project.scan(scan)->file;
  for (ProjectScan& each : project.scans) {
    const std::filesystem::path beside = each.file == old ? file : file.parent_path() / each.file.filename();
    std::error_code ignored;
    if (!each.loaded && (each.file == old || !std::filesystem::exists(each.file, ignored)) &&
        std::filesystem::exists(beside, ignored))
      each.file = std::filesystem::absolute(beside).lexically_normal();
  }
}

std::vector<std::string> load_project_scans(Project& project, const Progress& progress) {
  std::vector<std::string> problems;
  const auto attach = [&](const LoadedFile& loaded) {
    for (std::string& problem : attach_file(loaded, project)) problems.push_back(std::move(problem));
  };
  load_files(files_to_load(project), {project.metres_per_unit}, attach, progress);
  return problems;
}

std::pair<ScanPtr, ScanPtr> open_pair(const FileToLoad& source, const FileToLoad& target,
                                      const Progress& progress) {
  // The target first, since the first to state a unit sets it.
  std::array<ScanPtr, 2> scans;
  for_each_index(2, 1, [&](size_t i) {
    const FileToLoad& file = i == 0 ? source : target;
    scans[1 - i] = load_scan(file.path, progress, {file.hints, file.index});
  });
  unify_units(scans);
  return {scans[1], scans[0]};
}

OpenedStations open_stations(const std::vector<FileToLoad>& files, Project& project,
                             const Progress& progress) {
  const auto full_path = [](const FileToLoad& file) {
    return std::filesystem::absolute(file.path).lexically_normal();
  };
  std::vector<FileToLoad> wanted = files_to_load(project);
  const size_t stored = wanted.size();
  for (const FileToLoad& file : files) {
    if (std::ranges::count(wanted, full_path(file), full_path) == 0) wanted.push_back(file);
  }
  OpenedStations opened;
  size_t count = 0;
  const auto take = [&](const LoadedFile& loaded) {
    const bool is_new = count++ >= stored;
    std::ranges::copy(attach_file(loaded, project), std::back_inserter(opened.warnings));
    for (size_t i = 0; is_new && i < loaded.scans.size(); ++i) {
      project.add_scan(loaded.scans[i], &opened.warnings);
      std::ranges::copy(remarks_on(*loaded.scans[i]->scan), std::back_inserter(opened.warnings));
    }
    if (loaded.problem.empty()) return;
    opened.unread.push_back({loaded.file.path, loaded.problem});
    if (is_new) project.add_missing_scan(full_path(loaded.file));
  };
  load_files(wanted, {project.metres_per_unit, 0, false}, take, progress);
  return opened;
}

}  // namespace backsight
