#include <fmt/format.h>
#include <charconv>

#include "app/cli/deliverable_arguments.hpp"
#include "app/cli/survey_arguments.hpp"
#include "engine/core/stopwatch.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/project/project_file.hpp"
#include "engine/report/plain_text.hpp"
#include "engine/report/site_answer.hpp"
#include "engine/report/site_report.hpp"
#include "engine/report/site_tables.hpp"
#include "engine/workflow/link_cache.hpp"
#include "engine/workflow/mending.hpp"
#include "engine/workflow/plugins/plugin_registry.hpp"
#include "engine/workflow/site.hpp"
#include "engine/workflow/survey_import.hpp"

namespace backsight {
namespace {

void tell(const std::vector<std::string>& messages) {
  for (const std::string& message : messages) fmt::print(stderr, "backsight-cli: {}\n", message);
}

/// From "A,B" or "A,B=VALUE".
std::tuple<Id, Id, std::string> pair_named(const Project& project, const std::string& argument) {
  const size_t comma = argument.find(',');
  const size_t sign = argument.find('=', comma);
  if (comma == std::string::npos)
    throw UsageError("'" + argument + "' is no link; name its two stations as A,B");
  const Id source = station_named(project, argument.substr(0, comma));
  const Id target = station_named(project, argument.substr(comma + 1, sign - comma - 1));
  if (source == target) throw UsageError("'" + argument + "' is no link; it names one station twice");
  return {source, target, sign == std::string::npos ? "" : argument.substr(sign + 1)};
}

/// From "JOIN=PLACEMENT", which count from one.
std::pair<size_t, size_t> placement_named(const std::string& argument) {
  std::array<size_t, 2> numbers{};
  const char* const end = argument.data() + argument.size();
  const char* const sign = std::from_chars(argument.data(), end, numbers[0]).ptr;
  if (*sign != '=' || std::from_chars(sign + 1, end, numbers[1]).ptr != end || numbers[0] == 0 ||
      numbers[1] == 0)
    throw UsageError("--take " + argument + ": name a join and a placement by their numbers, as 1=2");
  return {numbers[0] - 1, numbers[1] - 1};
}

class StationsCommand : public Command {
 public:
  std::string name() const override { return "stations"; }
  std::string summary() const override { return "Register a whole station set, adjust it and report on it"; }

  void declare(Arguments& arguments) override {
    arguments.add("FILE", "", files_, "Scan files, folders of them, and at most one project to go on from");
    arguments.add("--method", "ID", method_, "The method for each pair (default: auto)");
    arguments.add("--set", "KEY=VALUE", settings_, "Set a parameter of the method; may be repeated");
    arguments.add("--priors", "TABLE", priors_,
                  "Rough positions: name, x, y, z and perhaps heading; or file and m00 to m33");
    arguments.add("--prior-radius", prior_radius_, 0, 1e6,
                  "How far off the priors may be, in metres (default: 1.5)");
    survey_.declare(arguments);
    arguments.add("--tolerance", tolerance_, 0, 1e6,
                  "For residuals and misclosures, in metres (default: 0.02). If it is given, each station "
                  "must be shown to meet it");
    arguments.add_flag("--no-targets", has_no_targets_,
                       "Neither look for spheres and checkerboards nor use them");
    arguments.add_flag("--keep-level", keeps_level_, "Rotate stations about z only");
    arguments.add_flag("--chain", is_chain_,
                       "Register each station to the one before it, and adjust nothing");
    arguments.add("--placed", "check|refine", placed_,
                  "The stations come with poses: measure them and move nothing, or only refine them");
    arguments.add("--take", "JOIN=PLACEMENT", takes_,
                  "Settle an unsure join of the project by one of its placements; may be repeated");
    arguments.add("--lock", "NAME", locks_,
                  "Keep a station where the project, its prior pose or its file has it; may be repeated");
    arguments.add("--link", "A,B[=METHOD]", links_, "Add this link, or redo it with another method");
    arguments.add("--mark", "A,B=MARK", marks_, "Mark a link success, failure or disabled");
    arguments.add("--out", "FILE", outputs_,
                  "Write the registered clouds, or a .backsight project; may be repeated");
    arguments.add("--report", "FILE", reports_,
                  "Write the report as .pdf or .html, or its tables as .csv; may be repeated");
    arguments.add("--cache", "FOLDER", cache_,
                  "Keep finished links here (default: backsight/links in the user's cache)");
    arguments.add_flag("--no-cache", has_no_cache_, "Neither use nor keep finished links");
    reading_.declare(arguments);
    deliverables_.declare(arguments);
  }

  Answer run(const Progress& progress) const override {
    const Stopwatch watch;
    const bool writes = !outputs_.empty();
    std::vector<std::filesystem::path> files = scan_files_in({files_.begin(), files_.end()});
    check_outputs(files);
    Project project = starting_project(files);
    const SiteJob job = search_job(
        project, installed_plugins(),
        has_no_cache_ ? "" : (cache_.empty() ? LinkCache::default_folder() : std::filesystem::path(cache_)));
    reading_.check(files);
    const Json unreadable = load(files, project, progress.part(0, 0.2));
    apply_tables(project);
    apply_choices(project, progress.part(0.2, 0.2));

    if (project.network.placed == Placed::kNo && !project.solution && come_with_poses(project))
      tell(
          {"the files come with poses, which this run may change; --placed check moves nothing, and --placed "
           "refine only refines"});
    PreparedStations prepared;
    const SiteResult result = register_site(project, job, prepared, progress.part(0.2, writes ? 0.6 : 1));
    prepared = {};
    adopt(result, project);

    std::map<std::filesystem::path, std::string> given_names;
    for (const std::filesystem::path& file : files) given_names[full_path(file)] = file;
    Answer answer{site_answer(project, given_names), site_text(project), status_of(site_verdict(project))};
    answer.json.update(Json{{"unreadable", unreadable},
                            {"pairs_searched", result.searched},
                            {"pairs_from_cache", result.from_cache},
                            {"adjustment_seconds", project.solution->outcome.adjustment_seconds},
                            {"seconds", watch.seconds()}});
    write_outputs(project, answer.json, progress.part(0.6, 1));
    return answer;
  }

 private:
  static std::filesystem::path full_path(const std::filesystem::path& file) {
    return std::filesystem::absolute(file).lexically_normal();
  }

  static bool is_project(const std::filesystem::path& file) { return file.extension() == kProjectEnding; }

  void check_outputs(std::vector<std::filesystem::path> inputs) const {
    std::erase_if(inputs, is_project);
    inputs.emplace_back(priors_);
    std::ranges::copy(survey_.inputs(), std::back_inserter(inputs));
    deliverables_.check(clouds(), inputs);
    for (const std::string& output : outputs_) check_destination(output, inputs);
    for (const std::string& report : reports_) {
      check_report_ending(report);
      for (const std::filesystem::path& file : report_files(report)) check_destination(file, inputs);
    }
  }

  Placed placed_named(Placed otherwise) const {
    for (const Placed each : {Placed::kNo, Placed::kCheck, Placed::kRefine}) {
      if (placed_ != name_of(each)) continue;
      if (is_chain_ && each != Placed::kNo)
        throw UsageError("--chain registers anew, so it cannot go with --placed");
      return each;
    }
    if (!placed_.empty()) throw UsageError("--placed " + placed_ + ": use check, refine or no");
    return otherwise;
  }

  /// Takes the project out of `files`.
  Project starting_project(std::vector<std::filesystem::path>& files) const {
    if (std::count_if(files.begin(), files.end(), is_project) > 1)
      throw UsageError("name one project at most");
    const auto stored = std::find_if(files.begin(), files.end(), is_project);
    Project project = stored == files.end() ? Project() : read_project(*stored);
    std::erase_if(files, is_project);
    if (!method_.empty()) {
      const Entrant entrant = parse_entrant(method_);
      project.method = entrant.method;
      project.settings_by_method[entrant.method] = entrant.settings;
    }
    for (const std::string& setting : settings_)
      assign_setting(setting, project.settings_by_method[project.method]);
    if (keeps_level_) project.settings_by_method[project.method]["keep_level"] = "true";
    NetworkOptions& options = project.network;
    options.is_chain |= is_chain_;
    options.uses_targets &= !has_no_targets_;
    options.prior_radius = prior_radius_.value_or(options.prior_radius);
    options.tolerance = tolerance_.value_or(options.tolerance);
    options.is_tolerance_given |= tolerance_.has_value();
    options.placed = placed_named(options.placed);
    survey_.apply_settings(project);
    return project;
  }

  Json load(const std::vector<std::filesystem::path>& files, Project& project,
            const Progress& progress) const {
    std::vector<FileToLoad> wanted;
    wanted.reserve(files.size());
    for (const std::filesystem::path& file : files) wanted.push_back(reading_.file_to_load(file));
    OpenedStations opened = open_stations(wanted, project, progress);
    tell(opened.warnings);
    for (const UnreadFile& skipped : skipped_stations(project)) {
      tell({skipped.error});
      const auto given = std::ranges::find(files, skipped.file, full_path);
      opened.unread.push_back({given == files.end() ? skipped.file : *given, skipped.error});
    }
    check_enough_stations(project, opened.unread);
    Json unreadable = Json::array();
    for (const UnreadFile& each : opened.unread)
      unreadable.push_back({{"file", each.file.string()}, {"error", each.error}});
    return unreadable;
  }

  void apply_tables(Project& project) const {
    if (!priors_.empty()) tell(import_priors(priors_, project));
    tell(survey_.apply_tables(project));
  }

  void apply_choices(Project& project, const Progress& progress) const {
    for (const std::string& argument : takes_) {
      const auto [join, placement] = placement_named(argument);
      project.set_mark(project.set_link(run_pair(job_for_placement(project, join, placement),
                                                 installed_plugins(), progress)),
                       Mark::kSuccess);
    }
    for (const std::string& name : locks_) project.set_locked(station_named(project, name), true);
    const auto add_link = [&](Id source, Id target, const std::string& method) {
      PairJob job = link_job(project, source, target);
      if (!method.empty()) job.entrant = parse_entrant(method);
      return project.set_link(run_pair(job, installed_plugins(), progress));
    };
    for (const std::string& argument : links_) std::apply(add_link, pair_named(project, argument));
    for (const std::string& argument : marks_) {
      const auto [source, target, mark] = pair_named(project, argument);
      if (mark != "success" && mark != "failure" && mark != "disabled")
        throw UsageError("--mark " + argument + ": use success, failure or disabled");
      const Id known = project.link_between(source, target);
      const Id link = known != 0 ? known : add_link(source, target, "");
      project.set_disabled(link, mark == "disabled");
      if (mark != "disabled") project.set_mark(link, mark == "success" ? Mark::kSuccess : Mark::kFailure);
    }
  }

  /// The cheap files first, so that a full disk costs the least.
  void write_outputs(const Project& project, Json& json, const Progress& progress) const {
    for (const std::string& output : outputs_) {
      if (is_project(output)) save_project(project, output);
    }
    for (const std::string& report : reports_) write_site_report(project, "Registration report", report);
    deliverables_.write(project, clouds(), json, progress);
  }

  std::vector<std::string> clouds() const {
    std::vector<std::string> files;
    std::ranges::remove_copy_if(outputs_, std::back_inserter(files), is_project);
    return files;
  }

  std::vector<std::string> files_;
  std::string method_;
  std::vector<std::string> settings_;
  std::string priors_;
  std::optional<double> prior_radius_;
  SurveyArguments survey_;
  std::optional<double> tolerance_;
  bool has_no_targets_ = false;
  bool keeps_level_ = false;
  bool is_chain_ = false;
  std::string placed_;
  std::vector<std::string> takes_;
  std::vector<std::string> locks_;
  std::vector<std::string> links_;
  std::vector<std::string> marks_;
  std::vector<std::string> outputs_;
  std::vector<std::string> reports_;
  std::string cache_;
  bool has_no_cache_ = false;
  ReadArguments reading_;
  DeliverableArguments deliverables_;
};

}  // namespace

std::unique_ptr<Command> make_stations_command() {
  return std::make_unique<StationsCommand>();
}

}  // namespace backsight
