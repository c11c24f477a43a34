#include "engine/workflow/link_cache.hpp"

#include <fmt/format.h>

#include <fstream>

#include "engine/core/installation.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/io/digest.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/project/result_json.hpp"
#include "engine/project/site_json.hpp"

namespace backsight {
namespace {

constexpr const char* kLinkFormat = "backsight-link";

constexpr const char* kLinkEnding = ".backsight-link";
constexpr const char* kDigestEnding = ".backsight-digest";

/// Its name is in the texts of a result.
Json identity_of(const ProjectScan& entry) {
  const Scan& scan = *entry.loaded->scan;
  return {scan.source.digest,
          scan.name,
          scan.points.size(),
          to_json(scan.scale),
          or_null(scan.metres_per_unit),
          crops_to_json(entry.crops)};
}

template <class Step>
void attempt_on_cache(const Step& step) {
  try {
    step();
  } catch (const std::exception&) {
    return;
  }
}

}  // namespace

std::string stamp_of(const std::filesystem::path& file) {
  const ScanSource now = source_at(file);
  return fmt::format("{} {} {}", file.string(), now.bytes, now.modified.time_since_epoch().count());
}

std::filesystem::path LinkCache::default_folder() {
  return user_folder("XDG_CACHE_HOME", ".cache") / "links";
}

LinkCache::LinkCache(std::filesystem::path folder, std::string method)
    : folder_(std::move(folder)),
      method_(std::move(method) + " " + stamp_of(library_folder() / "libbacksight-engine.so")) {
  std::error_code error;
  if (folder_.empty()) return;
  std::filesystem::create_directories(folder_, error);
  const auto oldest = std::filesystem::file_time_type::clock::now() - std::chrono::days(30);
  for (const auto& entry : std::filesystem::directory_iterator(folder_, error)) {
    if ((entry.path().extension() == kLinkEnding || entry.path().extension() == kDigestEnding) &&
        entry.last_write_time(error) < oldest)
      std::filesystem::remove(entry, error);
  }
}

bool LinkCache::has_changed(const ProjectScan& scan) const {
  if (folder_.empty()) return false;
  const std::string place = json_text({scan.file.string(), scan.index, scan.hints.columns, scan.hints.topic});
  const std::filesystem::path file =
      folder_ / fmt::format("{:016x}{}", Digest().add(place).value(), kDigestEnding);
  const std::string now = fmt::to_string(scan.loaded->scan->source.digest);
  std::string before;
  std::ifstream(file) >> before;
  if (before != now) std::ofstream(file) << now;
  return !before.empty() && before != now;
}

PairResult LinkCache::find_or_make(const ProjectScan& source, const ProjectScan& target,
                                   const PairRequest& request, const std::function<PairResult()>& make,
                                   bool& was_found) const {
  was_found = false;
  if (folder_.empty()) return make();
  const std::string key = json_text({method_, identity_of(source), identity_of(target), request.settings,
                                     request.common_options().keep_level, to_json(request.start),
                                     request.prior.knows, request.prior.radius});
  const std::filesystem::path file =
      folder_ / fmt::format("{:016x}{}", Digest().add(key).value(), kLinkEnding);
  std::optional<PairResult> result;
  attempt_on_cache([&] {
    const Json json = read_versioned_json(file, kLinkFormat, "link", 1);
    if (json.at("key") == key) result = result_from_json(json.at("result"), json.at("drawings"));
    std::filesystem::last_write_time(file, std::filesystem::file_time_type::clock::now());
  });
  was_found = result.has_value();
  if (result) return *result;
  result = make();
  attempt_on_cache([&] {
    write_atomically(file, json_text({{"format", kLinkFormat},
                                      {"version", 1},
                                      {"key", key},
                                      {"result", result_to_json(*result)},
                                      {"drawings", drawings_to_json(*result)}}));
  });
  return *result;
}

}  // namespace backsight
