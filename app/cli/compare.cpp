#include <fmt/format.h>

#include "app/cli/command.hpp"
#include "engine/compare/presets.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/project/project_file.hpp"
#include "engine/project/result_json.hpp"
#include "engine/report/comparison_tables.hpp"
#include "engine/report/plain_text.hpp"
#include "engine/workflow/comparison.hpp"
#include "engine/workflow/export.hpp"
#include "engine/workflow/plugins/plugin_registry.hpp"

namespace backsight {
namespace {

Answer comparison_answer(const Project& project) {
  constexpr size_t kColumnsUpToStages = 16;
  Answer answer{
      {{"runs", Json::array()}, {"summary", Json::array()}},
      table_text(runs_table(project), kColumnsUpToStages) + "\n" + table_text(standings_table(project))};
  for (const ProjectResult& run : project.results) {
    Json json = {{"source", project.scan(run.source)->file.string()},
                 {"target", project.scan(run.target)->file.string()},
                 {"method", run.method},
                 {"settings", run.settings},
                 {"right", or_null(is_right(project, run))}};
    json.update(result_to_json(*run.result));
    answer.json["runs"].push_back(json);
  }
  for (const Standing& each : standings(project)) {
    answer.json["summary"].push_back({{"method", each.entrant.method},
                                      {"settings", each.entrant.settings},
                                      {"runs", each.runs},
                                      {"aligned", each.aligned},
                                      {"with_truth", each.with_truth},
                                      {"right", each.right},
                                      {"false_greens", each.false_greens},
                                      {"median_seconds", each.seconds},
                                      {"median_degrees", or_null(each.degrees)},
                                      {"median_distance", or_null(each.distance)},
                                      {"right_unrefined", each.right_unrefined},
                                      {"median_refined_by", or_null(each.refined_by)}});
  }
  return answer;
}

class CompareCommand : public Command {
 public:
  std::string name() const override { return "compare"; }
  std::string summary() const override {
    return "Run several methods, or settings, on a pair or on a table of pairs";
  }

  void declare(Arguments& arguments) override {
    arguments.add("FILES", "", files_, "SOURCE TARGET, or PAIRS.tsv");
    arguments.add("--method", "ID[:KEY=VALUE,...]", methods_,
                  "A method to run; may be repeated (default: all)");
    arguments.add("--preset", "NAME", presets_, "A preset to run; may be repeated");
    arguments.add("--set", "KEY=VALUE", settings_, "Set a parameter of every method that has it");
    arguments.add("--sweep", "KEY=VALUES", sweep_, "Run at each of 0.1,0.2,0.5 or of FROM:TO:COUNT");
    arguments.add("--timeout", time_limit_, 0.001, 1e6,
                  "Seconds after which a run counts as failed (default: 60)");
    arguments.add("--init", "MATRIX", start_, "Start from this pose (one pair only)");
    arguments.add("--truth", "MATRIX", truth_, "The true pose (one pair only)");
    arguments.add("--max-degrees", degrees_, 0, 540,
                  "The rotation error that counts as right (default: set.json, or 1)");
    arguments.add("--max-distance", distance_, 0, 1e9,
                  "The translation error that counts as right (default: set.json, or 0.1)");
    arguments.add_flag("--summed-euler", summed_euler_, "Measure that rotation error as summed Euler angles");
    arguments.add("--csv", "FILE", csv_, "Write the table of runs");
    arguments.add("--report", "FILE", report_, "Write tables, plots and pictures as one HTML file");
    arguments.add("--project", "FILE", project_, "Write a project, to judge the runs by eye in the window");
  }

  Answer run(const Progress& progress) const override {
    const size_t sign = std::min(sweep_.find('='), sweep_.size());
    const Sweep sweep = sweep_.empty() ? Sweep()
                                       : parse_sweep(sweep_.substr(0, sign),
                                                     sweep_.substr(std::min(sign + 1, sweep_.size())));
    const std::vector<Entrant> entrants = installed_plugins().line_up(chosen_entrants(), sweep);
    Project project;
    project.swept_key = sweep.key;
    WritePlan plan;
    const std::vector<ProjectPair> pairs = load_pairs(project, plan, progress.part(0, 0.05));

    Comparison comparison(project, pairs, entrants);
    comparison.time_limit = time_limit_.value_or(comparison.time_limit);
    run_comparison(
        comparison, installed_plugins(), [&](ProjectResult run) { project.add_result(std::move(run)); },
        progress.part(0.05, 1));
    project.show_result(project.results.front().id);
    Answer answer = comparison_answer(project);
    const auto write = [&] {
      if (!csv_.empty()) write_comparison(project, ComparisonForm::kCsv, csv_);
      if (!report_.empty()) write_comparison(project, ComparisonForm::kHtml, report_, progress);
    };
    plan.save(project, report_backups_in(answer.json));
    plan.carry_out(write, report_backups_in(answer.json));
    return answer;
  }

 private:
  std::vector<Entrant> chosen_entrants() const {
    std::vector<Entrant> entrants;
    entrants.reserve(methods_.size());
    for (const std::string& method : methods_) entrants.push_back(parse_entrant(method));
    for (const std::string& preset : presets_)
      entrants.push_back(preset_named(read_presets(user_presets_file()), preset));
    if (entrants.empty()) entrants = every_pair_method(installed_plugins());
    Settings shared;
    for (const std::string& setting : settings_) assign_setting(setting, shared);
    share_settings(shared, installed_plugins(), entrants);
    return entrants;
  }

  std::vector<ProjectPair> load_pairs(Project& project, WritePlan& plan, const Progress& progress) const {
    const bool is_table = files_.size() == 1;
    if (files_.size() > 2) throw UsageError("name two scans, or one table of pairs");
    if (is_table && !(start_ + truth_).empty())
      throw UsageError("--init and --truth are for one pair; a table holds its own true poses");
    PairTable table = is_table ? read_pair_table(files_[0]) : PairTable{{{files_[0], files_[1]}}};

    plan.protect({files_[0], start_, truth_});
    if (is_table) plan.protect({std::filesystem::path(files_[0]).replace_filename("set.json")});
    for (const TablePair& pair : table.pairs) plan.protect({pair.source, pair.target});
    plan.add({csv_, report_}).add_project(project_, "compare");

    const LoadedTable loaded = load_table_scans(std::move(table), progress);
    if (!loaded.problems.empty() && (!is_table || loaded.problems.size() == loaded.scans.size()))
      throw InputError(loaded.problems.front());
    for (const std::string& problem : loaded.problems) fmt::print(stderr, "backsight-cli: {}\n", problem);
    std::vector<ProjectPair> pairs = add_table(loaded, project);
    const auto matrix_in = [&](const std::string& file) {
      return read_matrix(file, project.loaded(pairs[0].source)->scan->scale,
                         project.loaded(pairs[0].target)->scan->scale);
    };
    if (!start_.empty()) {
      pairs[0].start = matrix_in(start_);
      project.set_pair(pairs[0]);
    }
    if (!truth_.empty()) {
      pairs[0].truth = matrix_in(truth_);
      project.set_pair(pairs[0]);
    }
    const Tolerance stated = project.tolerance;
    project.tolerance = {degrees_.value_or(stated.degrees), distance_.value_or(stated.distance),
                         summed_euler_ || stated.summed_euler};
    return pairs;
  }

  std::vector<std::string> files_;
  std::vector<std::string> methods_;
  std::vector<std::string> presets_;
  std::vector<std::string> settings_;
  std::string sweep_;
  std::optional<double> time_limit_;
  std::string start_;
  std::string truth_;
  std::optional<double> degrees_;
  std::optional<double> distance_;
  bool summed_euler_ = false;
  std::string csv_;
  std::string report_;
  std::string project_;
};

}  // namespace

std::unique_ptr<Command> make_compare_command() {
  return std::make_unique<CompareCommand>();
}

}  // namespace backsight
