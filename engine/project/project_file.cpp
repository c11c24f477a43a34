#include "engine/project/project_file.hpp"

#include <fstream>
#include <set>

#include "engine/io/atomic_file.hpp"
#include "engine/io/digest.hpp"
#include "engine/project/path_json.hpp"
#include "engine/project/result_json.hpp"
#include "engine/project/site_json.hpp"
#include "engine/project/trajectory_json.hpp"

namespace backsight {

NLOHMANN_JSON_SERIALIZE_ENUM(Mark, {{Mark::kNone, "none"},
                                    {Mark::kSuccess, "success"},
                                    {Mark::kFailure, "failure"}})

namespace {

constexpr const char* kFormatName = "backsight-project";

std::filesystem::path project_folder(const std::filesystem::path& file) {
  return std::filesystem::absolute(file).lexically_normal().parent_path();
}

/// The path from the project's folder; or the full one, if the project has moved without its scans.
std::filesystem::path locate(const Json& scan, const std::filesystem::path& folder) {
  const std::filesystem::path beside = (folder / path_at(scan, "file")).lexically_normal();
  const std::filesystem::path as_saved = scan.contains("absolute_file") ? path_at(scan, "absolute_file") : "";
  std::error_code ignored;
  return !std::filesystem::exists(beside, ignored) && std::filesystem::exists(as_saved, ignored) ? as_saved
                                                                                                 : beside;
}

/// Null for none.
Json location_json(const std::filesystem::path& file, const std::filesystem::path& folder) {
  if (file.empty()) return nullptr;
  Json json;
  put_path("file", file.lexically_proximate(folder), json);
  put_path("absolute_file", file, json);
  return json;
}

Json recording_json(const ProjectRecording& recording, const std::filesystem::path& folder) {
  Json json = {{"id", recording.id},         {"paths", Json::array()},
               {"topic", recording.topic},   {"reference", location_json(recording.reference, folder)},
               {"frames", recording.frames}, {"shown_run", recording.shown_run},
               {"runs", Json::array()}};
  for (const std::filesystem::path& path : recording.paths)
    json["paths"].push_back(location_json(path, folder));
  for (const ProjectRun& run : recording.runs)
    json["runs"].push_back(
        {{"id", run.id}, {"label", run.label}, {"trajectory", trajectory_to_json(*run.trajectory)}});
  return json;
}

ProjectRecording recording_from_json(const Json& json, const std::filesystem::path& folder) {
  ProjectRecording recording{.id = json.at("id"),
                             .topic = json.at("topic"),
                             .frames = json.at("frames"),
                             .shown_run = json.at("shown_run")};
  for (const Json& path : json.at("paths")) recording.paths.push_back(locate(path, folder));
  if (const Json& reference = json.at("reference"); !reference.is_null())
    recording.reference = locate(reference, folder);
  for (const Json& run : json.at("runs"))
    recording.runs.push_back({run.at("id"), run.at("label"),
                              std::make_shared<Trajectory>(trajectory_from_json(run.at("trajectory")))});
  return recording;
}

Json details_json(const JobDetails& details, const std::filesystem::path& folder) {
  return {{"job", details.job},
          {"client", details.client},
          {"operator", details.surveyor},
          {"instrument", details.instrument},
          {"logo", location_json(details.logo, folder)}};
}

/// Format 4 added digests and what keeps the frame, and format 3 the survey adjustment and the recording.
/// Their keys have defaults where they are read, so formats 2 and 3 need no migration. Format 2 added units,
/// the station set, and what a scan holds for that.
void migrate_from_format_1(Json& json) {
  for (Json& scan : json.at("scans")) add_station_json({}, scan);
  for (Json& pair : json.at("pairs")) pair["picks"] = {Json::array(), Json::array()};
  json["metres_per_unit"] = nullptr;
  json["links"] = Json::array();
  json["site"] = site_to_json({});
}

Json run_to_json(const ProjectResult& run) {
  // A result of release 0.1 is saved as it came.
  Json result = result_to_json(*run.result);
  if (!run.result->accuracy) result.erase("accuracy_95");
  if (!run.result->own) result.erase("own_pose");
  if (run.result->scale == 1) result.erase("scale");
  return {{"id", run.id},
          {"source", run.source},
          {"target", run.target},
          {"method", run.method},
          {"settings", run.settings},
          {"mark", run.mark},
          {"result", result},
          {"drawings", drawings_to_json(*run.result)}};
}

ProjectResult run_from_json(const Json& json) {
  return {json.at("id"),
          json.at("source"),
          json.at("target"),
          json.at("method"),
          json.at("settings"),
          std::make_shared<PairResult>(result_from_json(json.at("result"), json.at("drawings"))),
          json.at("mark"),
          json.value("disabled", false),
          json.value("derived", false),
          json.value("added_by_user", false)};
}

Project project_from_json(const Json& json, const std::filesystem::path& folder) {
  Project project;
  for (const Json& scan : json.at("scans")) {
    project.scans.push_back(
        {scan.at("id"), scan.at("name"), locate(scan, folder), scan.at("index"), scan.at("bytes"), nullptr});
    read_station_json(scan, project.scans.back());
  }
  for (const Json& pair : json.at("pairs")) {
    project.pairs.push_back({pair.at("source"), pair.at("target"), optional_pose(pair.at("start")),
                             optional_pose(pair.at("truth"))});
    for (size_t side = 0; side < 2; ++side) {
      for (const Json& place : pair.at("picks").at(side))
        project.pairs.back().picks[side].push_back(vector_from_json(place));
    }
  }
  for (const Json& each : json.at("results")) project.results.push_back(run_from_json(each));
  for (const Json& each : json.at("links")) project.links.push_back(run_from_json(each));
  read_site_json(json.at("site"), project);
  if (const Json details = json.value("details", Json()); !details.is_null()) {
    project.details = {
        details.at("job"), details.at("client"), details.at("operator"), details.at("instrument"), {}};
    if (const Json& logo = details.at("logo"); !logo.is_null()) project.details.logo = locate(logo, folder);
  }
  if (json.contains("recording")) project.recording = recording_from_json(json.at("recording"), folder);
  for (const Json& table : json.value("tables", Json::array()))
    project.tables.push_back(locate(table, folder));
  project.metres_per_unit = number_from_json(json.at("metres_per_unit"));
  project.source = json.at("source");
  project.target = json.at("target");
  project.shown_result = json.at("shown_result");
  project.method = json.at("method");
  const Json& tolerance = json.at("tolerance");
  project.tolerance = {tolerance.at("degrees"), tolerance.at("distance"), tolerance.at("summed_euler")};
  project.swept_key = json.at("swept_key");
  project.settings_by_method = json.at("settings");
  return project;
}

/// Also sets the next id.
bool is_consistent(Project& project) {
  constexpr Id kLargestId = 1'000'000'000;
  std::set<Id> ids = {0};
  const auto is_new = [&](const auto& each) {
    return each.id > 0 && each.id < kLargestId && ids.insert(each.id).second;
  };
  const auto has_scans = [&](const auto& each) {
    return project.scan(each.source) != nullptr && project.scan(each.target) != nullptr;
  };
  const auto all = [](const auto& items, const auto& rule) {
    return std::all_of(items.begin(), items.end(), rule);
  };
  if (!all(project.scans, is_new) || !all(project.results, is_new) || !all(project.results, has_scans) ||
      !all(project.pairs, has_scans) || !all(project.links, is_new) || !all(project.links, has_scans) ||
      !all(project.links, [](const ProjectResult& link) { return link.source != link.target; }) ||
      (project.solution && !is_whole(*project.solution)) || !(project.metres_per_unit.value_or(1) > 0))
    return false;
  if (const std::optional<ProjectRecording>& recording = project.recording) {
    const auto fits = [&](const ProjectRun& run) {
      return is_new(run) && is_whole(*run.trajectory, recording->frames);
    };
    if (!is_new(*recording) || recording->paths.empty() || !all(recording->runs, fits) ||
        recording->shown_run >= std::max<size_t>(1, recording->runs.size()))
      return false;
  }
  // The solution may still name what has been removed since.
  for (size_t i = 0; project.solution && i < 2; ++i) {
    for (const Id id : i == 0 ? project.solution->stations : project.solution->links)
      ids.insert(std::clamp(id, 0, kLargestId));
  }
  project.next_id = *ids.rbegin() + 1;
  for (Id* role : {&project.source, &project.target, &project.datum}) {
    if (project.scan(*role) == nullptr) *role = 0;
  }
  project.show_result(project.shown_result);
  return true;
}

/// Throws a `Json::exception` for a value of the wrong shape.
std::optional<Project> consistent_project(const Json& json, const std::filesystem::path& file) {
  Project project = project_from_json(json, project_folder(file));
  return is_consistent(project) ? std::optional(std::move(project)) : std::nullopt;
}

/// Without a digest, only its time can show that a scan was written again at the same size.
void doubt_younger_scans(const std::filesystem::path& file, Project& project) {
  std::error_code ignored;
  const auto saved = std::filesystem::last_write_time(file, ignored);
  for (ProjectScan& scan : project.scans) {
    if (scan.digest == 0 && scan.bytes != 0 && scan.content == ScanContent::kAsMeasured &&
        std::filesystem::last_write_time(scan.file, ignored) > saved)
      scan.content = ScanContent::kUnverified;
  }
}

Json project_to_json(const Project& project, const std::filesystem::path& file) {
  Json json = {{"format", kFormatName},
               {"version", kProjectVersion},
               {"source", project.source},
               {"target", project.target},
               {"shown_result", project.shown_result},
               {"method", project.method},
               {"settings", project.settings_by_method},
               {"tolerance",
                {{"degrees", project.tolerance.degrees},
                 {"distance", project.tolerance.distance},
                 {"summed_euler", project.tolerance.summed_euler}}},
               {"swept_key", project.swept_key},
               {"metres_per_unit", or_null(project.metres_per_unit)},
               {"site", site_to_json(project)},
               {"details", details_json(project.details, project_folder(file))},
               {"links", Json::array()},
               {"scans", Json::array()},
               {"pairs", Json::array()},
               {"results", Json::array()}};
  for (const ProjectScan& scan : project.scans) {
    json["scans"].push_back({{"id", scan.id},
                             {"name", scan.name},
                             {"file", scan.file.lexically_proximate(project_folder(file)).string()},
                             {"absolute_file", scan.file.string()},
                             {"index", scan.index},
                             {"bytes", scan.bytes}});
    if (!scan.file.empty()) json["scans"].back().update(location_json(scan.file, project_folder(file)));
    add_station_json(scan, json["scans"].back());
  }
  for (const ProjectPair& pair : project.pairs) {
    json["pairs"].push_back({{"source", pair.source},
                             {"target", pair.target},
                             {"start", or_null(pair.start)},
                             {"truth", or_null(pair.truth)},
                             {"picks", {Json::array(), Json::array()}}});
    for (size_t side = 0; side < 2; ++side) {
      for (const Eigen::Vector3d& place : pair.picks[side])
        json["pairs"].back()["picks"][side].push_back(to_json(place));
    }
  }
  for (const ProjectResult& each : project.results) json["results"].push_back(run_to_json(each));
  for (const ProjectResult& link : project.links) {
    json["links"].push_back(run_to_json(link));
    json["links"].back().update(Json{{"disabled", link.is_disabled},
                                     {"derived", link.is_derived},
                                     {"added_by_user", link.is_added_by_user}});
  }
  if (project.recording) json["recording"] = recording_json(*project.recording, project_folder(file));
  for (const std::filesystem::path& table : project.tables)
    json["tables"].push_back(location_json(table, project_folder(file)));
  return json;
}

}  // namespace

void save_project(const Project& project, const std::filesystem::path& file) {
  const std::string text = json_text(project_to_json(project, file)) + "\n";
  // JSON has no NaN and no infinity, and would hold null in their place.
  std::string fault;
  try {
    if (!consistent_project(Json::parse(text), file)) fault = "its scans and results do not belong together";
  } catch (const Json::exception&) {
    fault = "it holds a value that is not a finite number";
  }
  if (!fault.empty())
    throw InputError(file, "the project was not saved, since it would not open again: " + fault);
  write_atomically(file, text);
}

Project read_project(const std::filesystem::path& file, ProjectOrigin& origin) {
  // First, so that a save in between counts as a change.
  origin = {std::filesystem::absolute(file).lexically_normal(), digest_of_file(file)};
  return read_project(file);
}

bool is_newer_project(const std::filesystem::path& file) {
  std::ifstream stream(file, std::ios::binary);
  if ((stream >> std::ws).peek() != '{') return false;
  const auto keep_plain_values = [](int depth, Json::parse_event_t /*event*/, Json& /*value*/) {
    return depth <= 1;
  };
  Json json = Json::parse(stream, keep_plain_values, false);
  return json.is_object() && json["format"] == kFormatName && json["version"].is_number() &&
         json["version"] > kProjectVersion;
}

Project read_project(const std::filesystem::path& file) {
  Json json = read_versioned_json(file, kFormatName, "project", kProjectVersion);
  try {
    if (json.at("version") < 2) migrate_from_format_1(json);
    std::optional<Project> project = consistent_project(json, file);
    if (!project)
      throw InputError(file, "the project is damaged: its scans and results do not belong together");
    doubt_younger_scans(file, *project);
    return *std::move(project);
  } catch (const Json::exception& error) {
    throw InputError(file, "the project is damaged: " + cause_of(error));
  }
}

}  // namespace backsight
