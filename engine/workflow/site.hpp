#pragma once

#include "engine/pipeline/pair_run.hpp"
#include "engine/project/project.hpp"
#include "engine/workflow/open.hpp"
#include "engine/workflow/pair.hpp"

namespace backsight {

// A project's scans as a station set: the run that every front end makes on it.

/// Keeps scans prepared from one run to the next, so that adjusting again takes a moment. For one run at a
/// time.
class PreparedStations {
 public:
  /// For each of the project's scans that is a station, less its crops. Any others are forgotten.
  std::vector<std::shared_ptr<const PreparedScan>> of(const Project& project);

 private:
  struct Entry {
    ScanPtr whole;
    std::vector<Crop> crops;
    std::shared_ptr<const PreparedScan> prepared;
  };

  std::vector<Entry> entries_;
};

struct LinkSearch {
  /// Null only adjusts the links at hand.
  const PairMethod* method = nullptr;
  /// The method's module, whose changes void the cache.
  std::filesystem::path module{};
  /// Empty for none.
  std::filesystem::path cache{};
};

/// Searches with the project's method, whose settings it checks.
LinkSearch link_search(const Project& project, const PluginRegistry& plugins,
                       const std::filesystem::path& cache);

/// The scans that are loaded and cannot be stations. The rest of the set is registered without them.
std::vector<UnreadFile> skipped_stations(const Project& project);

/// Refuses a set that has no station, or of which only one is left after `unread`.
void check_enough_stations(const Project& project, const std::vector<UnreadFile>& unread);

/// Whether most of the scans lie somewhere in a frame that they may share, as those of a registered job do.
bool come_with_poses(const Project& project);

/// Whether the links at hand can be adjusted again. A station that is new, or has lost its links, takes a
/// search.
bool can_be_adjusted(const Project& project);

struct SiteResult {
  /// All of the project's links; new ones have no id yet.
  std::vector<ProjectResult> links;
  /// For each link of the solution, its place among `links`.
  std::vector<size_t> places;
  Solution solution;
  size_t searched = 0;
  size_t from_cache = 0;
  /// Of the scans that had not been searched for targets.
  std::map<Id, Targets> targets{};
  /// What the user should hear of this run, and is no part of the solution.
  std::vector<std::string> warnings{};
  /// False if the links at hand were only adjusted.
  bool has_searched = false;
};

/// Registers all stations with the project's method and settings. Links that an earlier run found with
/// others are searched anew, unless the user has had a hand in them. A job that has been saved keeps its
/// frame, unless the project holds a request for another.
SiteResult register_site(const Project& project, const LinkSearch& search, PreparedStations& prepared,
                         const Progress& progress = {});

/// False, and nothing changes, if the project's stations or links have changed since the run began.
bool adopt(SiteResult result, Project& project);

/// One pair for a link of the user's choosing, started from the solution where that has both stations in one
/// group.
PairJob link_job(const Project& project, Id source, Id target);

/// By its name or its file's. Throws a `UsageError` if there is none.
Id station_named(const Project& project, const std::string& name, bool may_be_missing = false);

}  // namespace backsight
