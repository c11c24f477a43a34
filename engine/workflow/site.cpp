#include "engine/workflow/site.hpp"
#include "engine/method/sampler.hpp"

#include <fmt/format.h>

#include <atomic>
#include <set>

#include "engine/network/network_run.hpp"
#include "engine/verdict/reason_codes.hpp"
#include "engine/workflow/control/caveats.hpp"
#include "engine/workflow/link_cache.hpp"
#include "engine/workflow/saved_job.hpp"
#include "engine/workflow/targets.hpp"

namespace backsight {
namespace {

Trust trust_in(const ProjectResult& link) {
  if (link.is_disabled) return Trust::kDisabled;
  if (link.mark == Mark::kNone) return Trust::kByVerdict;
  return link.mark == Mark::kSuccess ? Trust::kRight : Trust::kWrong;
}

/// Scanners write each file as they finish it, and a copy often keeps that time.
double time_of(const Scan& scan) {
  return scan.time.value_or(std::chrono::duration<double>(scan.source.modified.time_since_epoch()).count());
}

std::vector<ControlPoint> control_by_index(const Project& project, const std::map<Id, size_t>& indices) {
  std::vector<ControlPoint> control = project.control;
  for (ControlPoint& point : control) {
    std::erase_if(point.picks, [&](const ControlPoint::Pick& pick) {
      return !indices.contains(static_cast<Id>(pick.station));
    });
    for (ControlPoint::Pick& pick : point.picks) pick.station = indices.at(static_cast<Id>(pick.station));
  }
  return control;
}

/// Those that the project lacks are looked for, and kept in `found`.
void give_targets(const Project& project, const std::vector<Id>& ids, bool searches,
                  std::vector<Station>& stations, std::map<Id, Targets>& found, const Progress& progress) {
  if (searches) found = find_missing_targets(project, progress);
  for (size_t i = 0; i < ids.size(); ++i) {
    const ProjectScan& scan = *project.scan(ids[i]);
    stations[i].targets = found.contains(scan.id) ? found.at(scan.id) : scan.targets.value_or(Targets());
    for (Target& target : stations[i].targets) target.is_disabled |= is_ignored(scan.crops, target.centre);
  }
}

/// The pairs that hold a link of the user's enter the adjustment as tie points.
void add_point_pairs(const Project& project, const std::map<Id, size_t>& indices,
                     std::vector<ControlPoint>& control) {
  for (const ProjectResult& link : project.links) {
    if (!has_code(link.result->judgement.reasons, reason_code::kPointPairs) || link.is_disabled ||
        link.mark == Mark::kFailure || !indices.contains(link.source) || !indices.contains(link.target))
      continue;
    const auto [in_source, in_target] = project.pair(link.source, link.target).picks;
    for (size_t i = 0; i < std::min(in_source.size(), in_target.size()); ++i)
      control.push_back({fmt::format("pair {} of {} and {}", i + 1, project.scan(link.source)->name,
                                     project.scan(link.target)->name),
                         Eigen::Vector3d::Zero(),
                         false,
                         {{indices.at(link.source), in_source[i], {}, true},
                          {indices.at(link.target), in_target[i], {}, true}},
                         false,
                         false});
  }
}

/// Whether a search has to find it again.
bool is_outdated(const Project& project, const Solution& solution, const ProjectResult& link) {
  const auto is_unverified = [&](Id id) { return project.scan(id)->content == ScanContent::kUnverified; };
  const NetworkOptions& before = project.solution ? project.solution->options : solution.options;
  return link.method != solution.method || link.settings != solution.settings ||
         before.is_chain != solution.options.is_chain || before.placed != solution.options.placed ||
         before.uses_targets != solution.options.uses_targets || is_unverified(link.source) ||
         is_unverified(link.target);
}

std::vector<std::string> warnings_of_changes(const Project& project, const LinkCache& cache) {
  std::vector<std::string> warnings;
  for (const ProjectScan& scan : project.scans) {
    if (!scan.is_station()) continue;
    // The project has told of those that it knows to have changed.
    if (cache.has_changed(scan) && scan.content == ScanContent::kAsMeasured &&
        project.outcome_of_station(scan.id) == nullptr)
      warnings.push_back(
          scan.file.string() +
          ": the file has changed since its links were kept in the cache, so they are measured again");
    if (scan.content == ScanContent::kUnverified)
      warnings.push_back(
          scan.file.string() +
          ": the file is younger than the project and may have changed, so its links are measured again");
  }
  return warnings;
}

/// Fills in the solution's stations. Targets that had to be looked for go into `result`.
NetworkRequest request_for(const Project& project, bool looks_for_targets, PreparedStations& prepared,
                           std::map<Id, size_t>& indices, SiteResult& result, const Progress& progress) {
  Solution& solution = result.solution;
  NetworkRequest request{{}, {}, solution.options, solution.settings};
  const std::vector<std::shared_ptr<const PreparedScan>> scans = prepared.of(project);
  for (const ProjectScan& scan : project.scans) {
    if (!scan.is_station()) continue;
    indices[scan.id] = solution.stations.size();
    request.stations.push_back({scan.name,
                                scans[solution.stations.size()],
                                scan.prior,
                                scan.locked,
                                time_of(*scan.loaded->scan),
                                {},
                                scan.lock_uncertainty,
                                saved_pose_of(project, scan),
                                scan.id == project.datum});
    solution.stations.push_back(scan.id);
  }
  if (solution.options.uses_targets)
    give_targets(project, solution.stations, looks_for_targets, request.stations, result.targets, progress);
  request.control = control_by_index(project, indices);
  add_point_pairs(project, indices, request.control);
  request.levelling = project.levelling;
  request.system = project.system;
  request.frame = frame_request_of(project);
  return request;
}

}  // namespace

std::vector<std::shared_ptr<const PreparedScan>> PreparedStations::of(const Project& project) {
  std::vector<Entry> kept;
  std::vector<std::shared_ptr<const PreparedScan>> prepared;
  for (const ProjectScan& scan : project.scans) {
    if (!scan.is_station()) continue;
    const auto known = std::find_if(entries_.begin(), entries_.end(), [&](const Entry& each) {
      return each.whole == scan.loaded->scan && each.crops == scan.crops;
    });
    kept.push_back(known != entries_.end() ? *known
                                           : Entry{scan.loaded->scan, scan.crops,
                                                   std::make_shared<PreparedScan>(scan.registered_part())});
    prepared.push_back(kept.back().prepared);
  }
  entries_ = std::move(kept);
  return prepared;
}

LinkSearch link_search(const Project& project, const PluginRegistry& plugins,
                       const std::filesystem::path& cache) {
  check_entrant({project.method, project.settings()}, plugins);
  const PluginEntry entry = plugins.find(method_and_sampler(project.method).first).value();
  // Nothing shows when an outside program has changed, so its links are not kept.
  return {&plugins.pair_method(project.method), entry.file, entry.is_outside ? "" : cache};
}

std::vector<UnreadFile> skipped_stations(const Project& project) {
  std::vector<UnreadFile> skipped;
  for (const ProjectScan& scan : project.scans) {
    if (scan.loaded && !scan.is_station())
      skipped.push_back(
          {scan.file,
           scan.file.string() + ": its x and y are degrees, which cannot be registered; project it first"});
  }
  return skipped;
}

void check_enough_stations(const Project& project, const std::vector<UnreadFile>& unread) {
  if (std::ranges::count_if(project.scans, &ProjectScan::is_station) < (unread.empty() ? 1 : 2))
    throw InputError(unread.empty() ? "there is no station to register" : unread.front().error);
}

bool come_with_poses(const Project& project) {
  std::set<std::array<double, 3>> places;
  for (const ProjectScan& scan : project.scans) {
    if (!scan.is_station()) continue;
    const std::optional<Eigen::Vector3d>& scanner = scan.loaded->scan->scanner;
    const Preview& preview = scan.loaded->preview;
    // Without a stated scanner, a scan that does not lie round its origin has been moved.
    const bool has_moved =
        scanner ? !scanner->isZero() : !preview.extent.cast<double>().contains(-preview.origin);
    const Eigen::Vector3d place = scanner.value_or(preview.origin + preview.core.center().cast<double>());
    if (has_moved && !scan.prior) places.insert({place.x(), place.y(), place.z()});
  }
  return 2 * places.size() >= project.scans.size() && project.scans.size() > 1;
}

bool can_be_adjusted(const Project& project) {
  const auto is_ready = [&](const ProjectScan& scan) {
    const StationOutcome* const station = project.outcome_of_station(scan.id);
    const auto touches = [&](const ProjectResult& link) {
      return link.source == scan.id || link.target == scan.id;
    };
    if (station == nullptr || !scan.is_station()) return station == nullptr && !scan.is_station();
    if (scan.content == ScanContent::kChanged) return false;
    return scan.locked || station->verdict == Verdict::kFailed || std::ranges::any_of(project.links, touches);
  };
  return project.solution && project.solution->options.placed == project.network.placed &&
         !project.scans.empty() && std::ranges::all_of(project.scans, is_ready);
}

SiteResult register_site(const Project& project, const LinkSearch& search, PreparedStations& prepared,
                         const Progress& progress) {
  check_enough_stations(project, skipped_stations(project));
  check_frame_holders_are_there(project);
  const bool searches = search.method != nullptr || !project.solution;
  SiteResult result;
  Solution& solution = result.solution;
  solution.revision = project.revision;
  solution.method = searches ? project.method : project.solution->method;
  solution.settings = searches ? project.settings() : project.solution->settings;
  solution.options = project.network;
  solution.options.is_chain &= solution.options.placed == Placed::kNo;
  solution.options.keep_level |= common_description().read(solution.settings).keep_level;
  if (search.method != nullptr) validate(solution.settings, search.method->parameters());

  std::map<Id, size_t> indices;
  const bool looks_for_targets = search.method != nullptr && solution.options.uses_targets;
  NetworkRequest request =
      request_for(project, looks_for_targets, prepared, indices, result, progress.part(0, 0.15));
  std::vector<Link> links;
  for (const ProjectResult& link : project.links) {
    if (search.method != nullptr && is_outdated(project, solution, link) && !link.is_users()) continue;
    result.links.push_back(link);
    if (!indices.contains(link.source) || !indices.contains(link.target)) continue;
    links.push_back(
        {indices.at(link.source), indices.at(link.target), link.result, trust_in(link), link.is_derived});
    result.places.push_back(result.links.size() - 1);
  }

  const LinkCache cache(search.cache, solution.method + " " + stamp_of(search.module));
  std::array<std::atomic<size_t>, 2> counts{};
  if (search.method != nullptr) {
    result.has_searched = true;
    result.warnings = warnings_of_changes(project, cache);
    request.search = [&](const PairToSearch& ends, const PairRequest& pair, const Progress& quiet) {
      bool was_found = false;
      PairResult found = cache.find_or_make(
          *project.scan(solution.stations[ends.source]), *project.scan(solution.stations[ends.target]), pair,
          [&] {
            return as_link(register_pair(ends.source_scan, ends.target_scan, *search.method, pair, quiet));
          },
          was_found);
      ++counts[was_found ? 1 : 0];
      return found;
    };
  }
  solution.outcome = register_network(request, links, progress.part(looks_for_targets ? 0.15 : 0, 1));
  refuse_move_by_lock(request, solution.outcome, project.metres_per_unit);
  solution.control = std::move(solution.outcome.points);
  add_control_caveats(project, solution);
  for (const UnreadFile& skipped : skipped_stations(project))
    solution.outcome.notes.push_back(skipped.error + ".");
  for (size_t i = 0; i < links.size(); ++i) {
    if (i == result.places.size()) {
      result.places.push_back(result.links.size());
      result.links.push_back({0, solution.stations[links[i].source], solution.stations[links[i].target],
                              solution.method, solution.settings, nullptr});
    }
    result.links[result.places[i]].result = links[i].result;
    result.links[result.places[i]].is_derived = links[i].is_derived;
  }
  result.searched = counts[0];
  result.from_cache = counts[1];
  return result;
}

bool adopt(SiteResult result, Project& project) {
  if (result.solution.revision != project.revision) return false;
  for (ProjectResult& link : result.links) {
    if (link.id == 0) link.id = project.next_id++;
  }
  for (const size_t place : result.places) result.solution.links.push_back(result.links[place].id);
  for (ProjectScan& scan : project.scans) {
    if (result.targets.contains(scan.id)) scan.targets = result.targets.at(scan.id);
    if (scan.is_station() && (result.has_searched || scan.content == ScanContent::kChanged))
      scan.content = ScanContent::kAsMeasured;
  }
  project.frame_request = FrameRequest::kNone;
  project.links = std::move(result.links);
  project.solution = std::make_shared<Solution>(std::move(result.solution));
  project.show_result(project.shown_result);
  return true;
}

PairJob link_job(const Project& project, Id source, Id target) {
  PairJob job = pair_job(project, source, target);
  job.start = project.start_of(source, target);
  job.truth.reset();
  return job;
}

Id station_named(const Project& project, const std::string& name, bool may_be_missing) {
  for (const ProjectScan& scan : project.scans) {
    if ((scan.loaded || may_be_missing) &&
        (scan.name == name || scan.file.filename() == std::filesystem::path(name).filename()))
      return scan.id;
  }
  throw UsageError("there is no station called '" + name + "'");
}

}  // namespace backsight
