#include <fmt/format.h>
#include <charconv>

#include "app/cli/deliverable_arguments.hpp"
#include "app/cli/survey_arguments.hpp"
#include "engine/core/stopwatch.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/report/plain_text.hpp"
#include "engine/report/site_answer.hpp"
#include "engine/report/site_tables.hpp"
#include "engine/workflow/link_cache.hpp"
#include "engine/workflow/site_job.hpp"

namespace backsight {
namespace {

/// From "A,B" or "A,B=VALUE".
std::pair<std::array<std::string, 2>, std::string> link_named(const std::string& argument) {
  const size_t comma = argument.find(',');
  const size_t sign = argument.find('=', comma);
  if (comma == std::string::npos)
    throw UsageError("'" + argument + "' is no link; name its two stations as A,B");
  return {{argument.substr(0, comma), argument.substr(comma + 1, sign - comma - 1)},
          sign == std::string::npos ? "" : argument.substr(sign + 1)};
}

/// From "JOIN=PLACEMENT", which count from one.
SiteOptions::Take placement_named(const std::string& argument) {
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
    arguments.add("--unlock", "NAME", unlocks_, "Let a locked station be adjusted again; may be repeated");
    arguments.add("--datum", "NAME", datum_,
                  "Move the site into the frame of this station's file, and only check it by its control");
    arguments.add_flag("--new-frame", takes_new_frame_,
                       "Place a saved job by its control, priors or scans, as if it were new");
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
    const std::vector<std::filesystem::path> files = scan_files_in({files_.begin(), files_.end()});
    reading_.check(files);
    SiteJob job{{}, options(), outputs(), [] {
                  tell(
                      "the files come with poses, which this run may change; --placed check moves nothing, "
                      "and --placed refine only refines");
                }};
    std::map<std::filesystem::path, std::string> given_names;
    for (const std::filesystem::path& file : files) {
      job.files.push_back(reading_.file_to_load(file));
      given_names[std::filesystem::absolute(file).lexically_normal()] = file;
    }
    const double share = job.outputs.clouds.empty() ? 1 : 0.6;
    const FinishedSite site = run_site_job(job, installed_plugins(), tell, progress.part(0, share));
    const Project& project = site.project;
    tell_how_to_move(project);

    Answer answer{site_answer(project, given_names), site_text(project), status_of(site_verdict(project))};
    answer.json.update(Json{{"unreadable", Json::array()},
                            {"pairs_searched", site.searched},
                            {"pairs_from_cache", site.from_cache},
                            {"adjustment_seconds", project.solution->outcome.adjustment_seconds},
                            {"seconds", watch.seconds()}});
    for (const UnreadFile& each : site.unread)
      answer.json["unreadable"].push_back({{"file", each.file.string()}, {"error", each.error}});
    deliverables_.describe(
        write_site_outputs(project, site.origin, job.outputs, tell, progress.part(share, 1)), answer.json);
    return answer;
  }

 private:
  SiteOptions options() const {
    SiteOptions options{.keeps_level = keeps_level_,
                        .is_chain = is_chain_,
                        .uses_targets = !has_no_targets_,
                        .prior_radius = prior_radius_,
                        .tolerance = tolerance_,
                        .priors = priors_,
                        .locks = locks_,
                        .unlocks = unlocks_,
                        .datum = datum_,
                        .takes_new_frame = takes_new_frame_};
    if (!method_.empty()) options.method = parse_entrant(method_);
    for (const std::string& setting : settings_) assign_setting(setting, options.settings);
    if (!placed_.empty()) options.placed = placed_named(placed_);
    survey_.fill_in(options);
    std::ranges::transform(takes_, std::back_inserter(options.takes), placement_named);
    for (const std::string& argument : links_) {
      const auto [stations, method] = link_named(argument);
      options.links.push_back(
          {stations, method.empty() ? std::nullopt : std::optional(parse_entrant(method))});
    }
    for (const std::string& argument : marks_) {
      const auto [stations, mark] = link_named(argument);
      options.marks.push_back({stations, link_mark_named(mark)});
    }
    if (!has_no_cache_)
      options.cache = cache_.empty() ? LinkCache::default_folder() : std::filesystem::path(cache_);
    return options;
  }

  SiteOutputs outputs() const {
    SiteOutputs outputs{.reports = {reports_.begin(), reports_.end()}};
    for (const std::string& file : outputs_)
      (is_project_file(file) ? outputs.projects : outputs.clouds).emplace_back(file);
    deliverables_.fill_in(outputs);
    return outputs;
  }

  static void tell_how_to_move(const Project& project) {
    const std::optional<FrameOffer>& offer = project.solution->outcome.offer;
    if (!offer) return;
    tell(fmt::format("the saved frame was kept; {} would move the site by {}",
                     offer->station
                         ? "--datum " + project.scan(project.solution->stations[*offer->station])->name
                         : "--new-frame",
                     move_text(offer->move, project.metres_per_unit)));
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
  std::vector<std::string> unlocks_;
  std::string datum_;
  bool takes_new_frame_ = false;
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
