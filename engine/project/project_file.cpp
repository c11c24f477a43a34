#include "engine/project/project_file.hpp"

#include <set>

#include "engine/io/atomic_file.hpp"
#include "engine/project/result_json.hpp"

namespace backsight {

NLOHMANN_JSON_SERIALIZE_ENUM(Mark, {{Mark::kNone, "none"},
                                    {Mark::kSuccess, "success"},
                                    {Mark::kFailure, "failure"}})

namespace {

constexpr const char* kFormatName = "backsight-project";

std::filesystem::path folder_of(const std::filesystem::path& file) {
  return std::filesystem::absolute(file).lexically_normal().parent_path();
}

std::optional<Pose> optional_pose(const Json& json) {
  return json.is_null() ? std::nullopt : std::optional(pose_from_json(json));
}

/// The path from the project's folder; or the full one, if the project has moved without its scans.
std::filesystem::path locate(const Json& scan, const std::filesystem::path& folder) {
  const std::filesystem::path beside = (folder / scan.at("file").get<std::string>()).lexically_normal();
  const std::filesystem::path as_saved = scan.value("absolute_file", "");
  std::error_code ignored;
  return !std::filesystem::exists(beside, ignored) && std::filesystem::exists(as_saved, ignored) ? as_saved
                                                                                                 : beside;
}

Project project_from_json(const Json& json, const std::filesystem::path& folder) {
  Project project;
  for (const Json& scan : json.at("scans")) {
    project.scans.push_back(
        {scan.at("id"), scan.at("name"), locate(scan, folder), scan.at("index"), scan.at("bytes"), nullptr});
  }
  for (const Json& pair : json.at("pairs")) {
    project.pairs.push_back({pair.at("source"), pair.at("target"), optional_pose(pair.at("start")),
                             optional_pose(pair.at("truth"))});
  }
  for (const Json& each : json.at("results")) {
    project.results.push_back(
        {each.at("id"), each.at("source"), each.at("target"), each.at("method"), each.at("settings"),
         std::make_shared<PairResult>(result_from_json(each.at("result"), each.at("drawings"))),
         each.at("mark")});
  }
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
      !all(project.pairs, has_scans))
    return false;
  project.next_id = *ids.rbegin() + 1;
  for (Id* role : {&project.source, &project.target}) {
    if (project.scan(*role) == nullptr) *role = 0;
  }
  project.show_result(project.shown_result);
  return true;
}

}  // namespace

void save_project(const Project& project, const std::filesystem::path& file) {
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
               {"scans", Json::array()},
               {"pairs", Json::array()},
               {"results", Json::array()}};
  for (const ProjectScan& scan : project.scans) {
    json["scans"].push_back({{"id", scan.id},
                             {"name", scan.name},
                             {"file", scan.file.lexically_proximate(folder_of(file)).string()},
                             {"absolute_file", scan.file.string()},
                             {"index", scan.index},
                             {"bytes", scan.bytes}});
  }
  for (const ProjectPair& pair : project.pairs) {
    json["pairs"].push_back({{"source", pair.source},
                             {"target", pair.target},
                             {"start", or_null(pair.start)},
                             {"truth", or_null(pair.truth)}});
  }
  for (const ProjectResult& each : project.results) {
    json["results"].push_back({{"id", each.id},
                               {"source", each.source},
                               {"target", each.target},
                               {"method", each.method},
                               {"settings", each.settings},
                               {"mark", each.mark},
                               {"result", result_to_json(*each.result)},
                               {"drawings", drawings_to_json(*each.result)}});
  }
  write_atomically(file, json_text(json) + "\n");
}

Project read_project(const std::filesystem::path& file) {
  const Json json = read_versioned_json(file, kFormatName, "project", kProjectVersion);
  try {
    Project project = project_from_json(json, folder_of(file));
    if (!is_consistent(project))
      throw InputError(file, "the project is damaged: its scans and results do not belong together");
    return project;
  } catch (const Json::exception& error) {
    throw InputError(file, "the project is damaged: " + cause_of(error));
  }
}

std::vector<std::string> load_project_scans(Project& project, const Progress& progress) {
  std::vector<std::string> problems;
  std::set<std::filesystem::path> tried;
  for (size_t i = 0; i < project.scans.size(); ++i) {
    const std::filesystem::path file = project.scans[i].file;
    if (project.scans[i].loaded || !tried.insert(file).second) continue;
    try {
      for (const auto& loaded : load_for_project(file, progress.step(i, project.scans.size()))) {
        for (ProjectScan& scan : project.scans) {
          if (scan.file != file || scan.index != loaded->scan->source.index) continue;
          scan.loaded = loaded;
          if (scan.bytes != loaded->scan->source.bytes)
            problems.push_back(
                file.string() +
                ": the file has changed since the project was saved, so its results may no longer hold");
        }
      }
    } catch (const InputError& error) {
      problems.emplace_back(error.what());
    }
  }
  return problems;
}

}  // namespace backsight
