#pragma once

#include "engine/pipeline/pair_run.hpp"
#include "engine/project/project.hpp"

namespace backsight {

/// Finished links on disk, a file each, so that a cancel or a crash loses none. An entry is found again only
/// for the same points, method, settings, start and build. A cache that cannot be used is no error.
class LinkCache {
 public:
  static std::filesystem::path default_folder();

  /// An empty `folder` caches nothing. `method` names the method and its build. Entries unused for a month
  /// are removed.
  LinkCache(std::filesystem::path folder, std::string method);

  /// Remembers what the scan's file holds. True if it held other points when its links were last kept.
  bool has_changed(const ProjectScan& scan) const;

  /// Safe from any thread.
  PairResult find_or_make(const ProjectScan& source, const ProjectScan& target, const PairRequest& request,
                          const std::function<PairResult()>& make, bool& was_found) const;

 private:
  std::filesystem::path folder_;
  std::string method_;
};

/// Changes whenever the file does.
std::string stamp_of(const std::filesystem::path& file);

}  // namespace backsight
