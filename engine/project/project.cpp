#include "engine/project/project.hpp"

#include "engine/io/scan_units.hpp"

namespace backsight {
namespace {

template <class Items>
auto* with_id(Items& items, Id id) {
  const auto found =
      std::find_if(items.begin(), items.end(), [id](const auto& item) { return item.id == id; });
  return found == items.end() ? nullptr : &*found;
}

}  // namespace

std::shared_ptr<const LoadedScan> in_project_unit(const std::shared_ptr<const LoadedScan>& loaded,
                                                  std::optional<double>& metres_per_unit) {
  if (!metres_per_unit) metres_per_unit = common_unit(std::array{loaded->scan});
  const ScanPtr scan = in_unit(loaded->scan, metres_per_unit);
  if (scan == loaded->scan) return loaded;
  return std::make_shared<LoadedScan>(LoadedScan{
      scan, scan->scale == loaded->scan->scale ? loaded->preview
                                               : make_preview(*scan, loaded->preview.points.size())});
}

const ProjectScan* Project::scan(Id id) const {
  return with_id(scans, id);
}

const ProjectResult* Project::result(Id id) const {
  const ProjectResult* const found = with_id(results, id);
  return found != nullptr ? found : with_id(links, id);
}

std::shared_ptr<const LoadedScan> Project::loaded(Id id) const {
  return scan(id) == nullptr ? nullptr : scan(id)->loaded;
}

ProjectPair Project::pair(Id source_id, Id target_id) const {
  const auto inverse = [](const std::optional<Pose>& pose) {
    return pose ? std::optional(pose->inverse()) : std::nullopt;
  };
  for (const ProjectPair& each : pairs) {
    if (each.source == source_id && each.target == target_id) return each;
    if (each.source == target_id && each.target == source_id)
      return {source_id, target_id, inverse(each.start), inverse(each.truth), {each.picks[1], each.picks[0]}};
  }
  return {source_id, target_id};
}

Settings Project::settings_of(const std::string& id) const {
  return settings_by_method.contains(id) ? settings_by_method.at(id) : Settings();
}

Id Project::add_scan(const std::shared_ptr<const LoadedScan>& loaded_scan,
                     std::vector<std::string>* changes) {
  const bool had_unit = metres_per_unit.has_value();
  const std::shared_ptr<const LoadedScan> added = in_project_unit(loaded_scan, metres_per_unit);
  for (ProjectScan& each : scans) {
    if (each.loaded && !had_unit) each.loaded = in_project_unit(each.loaded, metres_per_unit);
  }
  const ScanSource& from = added->scan->source;
  for (ProjectScan& each : scans) {
    if (each.file != from.file || each.index != from.index) continue;
    if (each.hints != added->scan->hints) forget_measurements_of(each.id);
    if (!each.loaded) revise();
    each.loaded = added;
    each.hints = added->scan->hints;
    if (const std::optional<std::string> change = verify_content(each.id); change && changes != nullptr)
      changes->push_back(*change);
    return each.id;
  }
  const auto is_taken = [&](const std::string& name) {
    return std::any_of(scans.begin(), scans.end(),
                       [&](const ProjectScan& each) { return each.name == name; });
  };
  std::string name = loaded_scan->scan->name;
  for (int copy = 2; is_taken(name); ++copy)
    name = loaded_scan->scan->name + " (" + std::to_string(copy) + ")";
  const Id id = next_id++;
  scans.push_back({id, name, from.file, from.index, from.bytes, added, added->scan->hints});
  scans.back().digest = from.digest;
  revision = id;
  if (source == 0) {
    source = id;
  } else if (target == 0) {
    target = id;
  }
  return id;
}

Id Project::add_missing_scan(const std::filesystem::path& file) {
  for (const ProjectScan& each : scans) {
    if (each.file == file) return each.id;
  }
  scans.push_back({next_id++, file.stem(), file, 0, 0, nullptr});
  return scans.back().id;
}

void Project::forget_measurements_of(Id id) {
  const auto uses_it = [id](const auto& each) { return each.source == id || each.target == id; };
  std::erase_if(pairs, uses_it);
  std::erase_if(results, uses_it);
  std::erase_if(links, uses_it);
  for (ControlPoint& point : control)
    std::erase_if(point.picks,
                  [id](const ControlPoint::Pick& pick) { return static_cast<Id>(pick.station) == id; });
  if (ProjectScan* const changed = with_id(scans, id)) {
    changed->crops.clear();
    changed->targets.reset();
    changed->locked.reset();
    changed->lock_uncertainty.reset();
    changed->content = ScanContent::kChanged;
    changed->digest = changed->bytes = 0;
  }
  if (datum == id) datum = 0;
  show_result(shown_result);
  revise();
}

void Project::remove_scan(Id id) {
  forget_measurements_of(id);
  std::erase_if(scans, [id](const ProjectScan& each) { return each.id == id; });
  if (scans.empty()) {
    metres_per_unit.reset();
    solution.reset();
    keeps_frame = false;
  }
  if (source != id && target != id) return;
  (source == id ? source : target) = 0;
  shown_result = 0;
}

void Project::choose_source(Id id) {
  if (id == target) target = source;
  source = id;
  show_latest_result();
}

void Project::choose_target(Id id) {
  if (id == source) source = target;
  target = id;
  show_latest_result();
}

void Project::show_latest_result() {
  shown_result = 0;
  for (const ProjectResult& each : results) {
    if (each.source == source && each.target == target) shown_result = each.id;
  }
}

void Project::set_pair(const ProjectPair& pair) {
  std::erase_if(pairs, [&](const ProjectPair& each) {
    return std::minmax(each.source, each.target) == std::minmax(pair.source, pair.target);
  });
  pairs.push_back(pair);
}

Id Project::add_result(ProjectResult added) {
  added.id = next_id++;
  results.push_back(std::move(added));
  return results.back().id;
}

void Project::remove_result(Id id) {
  std::erase_if(results, [id](const ProjectResult& each) { return each.id == id; });
  if (shown_result == id) show_latest_result();
}

void Project::show_result(Id id) {
  const ProjectResult* const shown = result(id);
  shown_result = shown == nullptr ? 0 : id;
  if (shown == nullptr) return;
  source = shown->source;
  target = shown->target;
}

void Project::set_mark(Id id, Mark mark) {
  if (ProjectResult* const marked = with_id(results, id)) marked->mark = mark;
  if (ProjectResult* const link = with_id(links, id)) {
    link->mark = mark;
    revise();
  }
}

}  // namespace backsight
