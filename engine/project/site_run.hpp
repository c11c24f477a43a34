#pragma once

#include "engine/io/export.hpp"
#include "engine/pipeline/pair_run.hpp"
#include "engine/project/project.hpp"

namespace backsight {

// A project's scans as a station set: what the window and the command line both do with it.

/// Keeps scans prepared from one run to the next, so that adjusting again takes a moment. For one run at a
/// time.
class PreparedStations {
 public:
  /// For each of the project's scans that is loaded, less its crops. Any others are forgotten.
  std::vector<std::shared_ptr<const PreparedScan>> of(const Project& project);

 private:
  struct Entry {
    ScanPtr whole;
    std::vector<Crop> crops;
    std::shared_ptr<const PreparedScan> prepared;
  };

  std::vector<Entry> entries_;
};

struct SiteJob {
  /// Null only adjusts the links at hand.
  const PairMethod* method = nullptr;
  /// The method's module, whose changes void the cache.
  std::filesystem::path module{};
  /// Empty for none.
  std::filesystem::path cache{};
};

struct SiteResult {
  /// All of the project's links; new ones have no id yet.
  std::vector<ProjectResult> links;
  /// For each link of the solution, its place among `links`.
  std::vector<size_t> places;
  Solution solution;
  size_t searched = 0;
  size_t from_cache = 0;
};

/// Registers all loaded scans with the project's method and settings. Links that an earlier run found with
/// others are searched anew, unless the user has had a hand in them.
SiteResult register_site(const Project& project, const SiteJob& job, PreparedStations& prepared,
                         const Progress& progress = {});

/// False, and nothing changes, if the project's stations or links have changed since the run began.
bool adopt(SiteResult result, Project& project);

/// One pair for a link of the user's choosing, started from the solution where that has both stations in one
/// group.
ProjectResult register_link(const Project& project, Id source, Id target, const PairMethod& method,
                            const Progress& progress = {});

/// A request for each group: the main one to `destination`, the others to "NAME-group-2" and so on, since
/// their poses say nothing about the main one's.
std::vector<ExportRequest> site_exports(const Project& project, const std::filesystem::path& destination,
                                        const ExportOptions& options);

/// Both return their warnings. Priors replace all that were there, and so do control points.
std::vector<std::string> import_priors(const std::filesystem::path& table, Project& project);
std::vector<std::string> import_control(const std::filesystem::path& table, Project& project);

}  // namespace backsight
