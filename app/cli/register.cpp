#include <fmt/format.h>

#include "app/cli/file_arguments.hpp"
#include "engine/compare/presets.hpp"
#include "engine/io/export/export.hpp"
#include "engine/io/formats/formats.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/method/sampler.hpp"
#include "engine/pipeline/scale_search.hpp"
#include "engine/project/result_json.hpp"
#include "engine/report/plain_text.hpp"
#include "engine/workflow/pair.hpp"
#include "engine/workflow/plugins/plugin_registry.hpp"

namespace backsight {
namespace {

class RegisterCommand : public Command {
 public:
  std::string name() const override { return "register"; }
  std::string summary() const override { return "Find the pose that puts SOURCE onto TARGET, and judge it"; }

  void declare(Arguments& arguments) override {
    scans_.declare(arguments);
    arguments.add("--method", "ID", method_, "A method from `methods` (default: auto)");
    arguments.add("--sampler", "ID", sampler_, "Give the method only the points that this sampler keeps");
    arguments.add("--preset", "NAME", preset_, "Take the method and its settings from a preset");
    arguments.add("--set", "KEY=VALUE", settings_, "Set a parameter; may be repeated");
    arguments.add("--init", "MATRIX", start_, "Start from this pose");
    arguments.add("--truth", "MATRIX", truth_, "Report the error against this pose");
    arguments.add("--tolerance", tolerance_, 1e-6, 1e6,
                  "In metres; a pose that cannot be shown to meet it is doubtful");
    arguments.add_flag("--fit-scale", fits_scale_, "Solve for the scale of SOURCE too, whatever it is");
    arguments.add("--rival", rival_, 1, 100, "Accept the Nth rival in place of the best pose");
    arguments.add("--out", "CLOUD", cloud_out_, "Write the moved source, unless the verdict is failed");
    arguments.add("--out-matrix", "MATRIX", matrix_out_, "Write the pose, unless the verdict is failed");
    arguments.add("--point-pairs", "TABLE", point_pairs_,
                  "Start from picked points: source_x, source_y, source_z, target_x, and so on");
    arguments.add_flag("--refine-only", refines_only_,
                       "Refine and judge the start, and search for no other pose");
    arguments.add("--ignore-in-source", "BOX", boxes_[0],
                  "Leave X0,X1,Y0,Y1,Z0,Z1 of SOURCE out of the registration; may be repeated");
    arguments.add("--ignore-in-target", "BOX", boxes_[1], "The same for TARGET");
    arguments.add_flag("--no-targets", has_no_targets_,
                       "Do not look for spheres and checkerboards where the clouds leave a doubt");
    writing_.declare(arguments);
  }

  Answer run(const Progress& progress) const override {
    const Entrant entrant = chosen_entrant();
    check_entrant(entrant, installed_plugins());

    if (fits_scale_ && rival_) throw UsageError("--rival cannot be combined with --fit-scale");
    plan_outputs({});
    const auto [source_scan, target_scan] = scans_.load(progress);
    const WritePlan plan = plan_outputs({source_scan->name});
    PairJob job{{source_scan, crops_of(0)}, {target_scan, crops_of(1)}, entrant};
    if (!start_.empty()) job.start = read_matrix(start_, source_scan->scale, target_scan->scale);
    if (!truth_.empty()) job.truth = read_matrix(truth_, source_scan->scale, target_scan->scale);
    job.fits_scale = fits_scale_;
    job.uses_targets = !has_no_targets_;
    if (refines_only_) job.given = job.start;
    const Json picked = point_pairs_.empty() ? Json() : start_from_points(job);

    ProjectResult run = run_pair(job, installed_plugins(), progress);
    if (rival_) run = run_pair(job_for_rival(job, *run.result, *rival_), installed_plugins(), progress);
    const PairResult& result = *run.result;

    Json json = result_to_json(result);
    const ScanPtr source = fits_scale_ ? scaled_scan(*source_scan, result.scale) : source_scan;
    plan.carry_out([&] { write_outputs(*source, *job.target.scan, result, json, progress); },
                   report_backups_in(json));
    json.update(Json{{"method", entrant.method}, {"source", scans_.files[0]}, {"target", scans_.files[1]}});
    std::string text = result_text(result);
    if (!picked.is_null()) {
      json["point_pairs"] = picked;
      text += "\nPoint pairs: dx dy dz\n";
      for (const std::array<double, 3> residual : picked["residuals"])
        text += fmt::format("{:+.4f}\n", fmt::join(residual, " "));
    }
    return {json, text, status_of(result.judgement.verdict)};
  }

 private:
  Entrant chosen_entrant() const {
    if (!preset_.empty() && !method_.empty())
      throw UsageError("a preset names its own method; leave --method out");
    Entrant entrant = preset_.empty() ? parse_entrant(method_.empty() ? kOwnMethod : method_)
                                      : preset_named(read_presets(user_presets_file()), preset_);
    if (!sampler_.empty()) entrant.method = joint_id(method_and_sampler(entrant.method).first, sampler_);
    for (const std::string& setting : settings_) assign_setting(setting, entrant.settings);
    if (tolerance_) entrant.settings["pose_tolerance"] = fmt::to_string(*tolerance_);
    return entrant;
  }

  std::vector<Crop> crops_of(size_t role) const {
    std::vector<Crop> crops;
    for (const std::string& box : boxes_[role]) crops.push_back({parse_box(box)});
    return crops;
  }

  /// Returns the pairs' residuals.
  Json start_from_points(PairJob& job) const {
    if (!start_.empty()) throw UsageError("--init and --point-pairs both give the start; choose one");
    const PointFit fit = start_from_point_pairs(point_pairs_, job);
    Json residuals = Json::array();
    for (const Eigen::Vector3d& residual : fit.residuals) residuals.push_back(to_json(residual));
    return {{"residuals", residuals}, {"rmse", fit.rmse}, {"kept_level", fit.is_level}};
  }

  /// The pose of --init may be refined in its own file.
  WritePlan plan_outputs(const std::vector<std::string>& stations) const {
    const ExportOptions options = writing_.options();
    WritePlan plan;
    plan.protect({scans_.files[0], scans_.files[1], truth_, point_pairs_}).add({matrix_out_});
    if (cloud_out_.empty()) return plan;
    format_for_writing(cloud_out_);
    return plan.protect({start_}).add(export_files(cloud_out_, options, stations));
  }

  void write_outputs(const Scan& source, const Scan& target, const PairResult& result, Json& json,
                     const Progress& progress) const {
    if (cloud_out_.empty() && matrix_out_.empty()) return;
    if (!result.target_from_source || result.judgement.verdict == Verdict::kFailed) {
      fmt::print(stderr, "backsight-cli: the registration failed, so nothing was written\n");
      return;
    }
    if (!cloud_out_.empty())
      json["export"] = writing_.run(
          moved_source_export(source, &target, *result.target_from_source, cloud_out_), progress);
    if (!matrix_out_.empty()) write_matrix(matrix_out_, result.matrix_of(*result.target_from_source));
  }

  PairArguments scans_;
  std::string method_;
  std::string sampler_;
  std::string preset_;
  std::vector<std::string> settings_;
  std::string start_;
  std::string truth_;
  std::optional<int> rival_;
  std::string cloud_out_;
  std::string matrix_out_;
  std::string point_pairs_;
  bool refines_only_ = false;
  bool fits_scale_ = false;
  bool has_no_targets_ = false;
  std::optional<double> tolerance_;
  std::array<std::vector<std::string>, 2> boxes_;
  ExportArguments writing_;
};

}  // namespace

std::unique_ptr<Command> make_register_command() {
  return std::make_unique<RegisterCommand>();
}

}  // namespace backsight
