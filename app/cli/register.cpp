#include <fmt/format.h>

#include "app/cli/file_arguments.hpp"
#include "app/host/plugin_registry.hpp"
#include "engine/compare/presets.hpp"
#include "engine/io/export.hpp"
#include "engine/io/formats.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/method/sampler.hpp"
#include "engine/network/point_fit.hpp"
#include "engine/network/survey_tables.hpp"
#include "engine/pipeline/pair_run.hpp"
#include "engine/project/result_json.hpp"
#include "engine/project/result_summary.hpp"
#include "engine/verdict/reasons.hpp"

namespace backsight {
namespace {

std::string result_text(const PairResult& result) {
  std::string text = fmt::format("{}\n", name_of(result.judgement.verdict));
  for (const Reason& reason : result.judgement.reasons) text += "  " + reason.text + "\n";
  for (const std::string& note : result.explanation.notes) text += "  " + note + "\n";
  text += "\n";
  for (const SummaryRow& row : summarise(result)) text += fmt::format("{:<18} {}\n", row.label, row.value);
  int number = 0;
  for (const Rival& rival : result.judgement.rivals) {
    text += fmt::format("Rival {:<12} {}, {:.0f}% as good\n", ++number,
                        Wording(result.metres_per_unit).difference(rival.difference), 100 * rival.strength);
  }
  if (result.target_from_source)
    text += "\ntarget_from_source\n" + matrix_text(result.matrix_of(*result.target_from_source));
  return text;
}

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
    writing_.declare(arguments);
  }

  Answer run(const Progress& progress) const override {
    const Entrant entrant = chosen_entrant();
    const PairMethod& method = installed_plugins().pair_method(entrant.method);
    validate(entrant.settings, method.parameters());

    check_outputs();

    const auto [source_scan, target_scan] = scans_.load(progress);
    PairRequest request{entrant.settings};
    if (!start_.empty()) request.start = read_matrix(start_, source_scan->scale, target_scan->scale);
    if (!truth_.empty()) request.truth = read_matrix(truth_, source_scan->scale, target_scan->scale);
    const Json picked =
        point_pairs_.empty() ? Json() : start_from_points(*source_scan, *target_scan, request);
    const PreparedScan source(without_boxes(source_scan, 0));
    const PreparedScan target(without_boxes(target_scan, 1));
    PairResult result = refines_only_ || !picked.is_null()
                            ? adopt_pose(source, target, request.start, request, progress)
                            : register_pair(source, target, method, request, progress);
    if (rival_) {
      const std::vector<Rival>& rivals = result.judgement.rivals;
      if (*rival_ > std::ssize(rivals))
        throw UsageError(fmt::format("--rival {}: this result has {} rivals", *rival_, rivals.size()));
      result = adopt_pose(source, target, rivals[*rival_ - 1].target_from_source, request, progress);
    }
    Json json = result_to_json(result);
    write_outputs(*source_scan, *target_scan, result, json, progress);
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
    Entrant entrant = preset_.empty() ? parse_entrant(method_.empty() ? "auto" : method_)
                                      : preset_named(read_presets(user_presets_file()), preset_);
    if (!sampler_.empty()) entrant.method = joint_id(method_and_sampler(entrant.method).first, sampler_);
    for (const std::string& setting : settings_) assign_setting(setting, entrant.settings);
    return entrant;
  }

  ScanPtr without_boxes(const ScanPtr& scan, size_t role) const {
    std::vector<Crop> crops;
    for (const std::string& box : boxes_[role]) crops.push_back({parse_box(box)});
    return cropped(scan, crops);
  }

  /// Returns the pairs' residuals.
  Json start_from_points(const Scan& source, const Scan& target, PairRequest& request) const {
    if (!start_.empty()) throw UsageError("--init and --point-pairs both give the start; choose one");
    auto [from, to] = read_point_pairs(point_pairs_);
    for (Eigen::Vector3d& place : from) place.array() *= source.scale.array();
    for (Eigen::Vector3d& place : to) place.array() *= target.scale.array();
    const bool keeps_level = common_description().read(request.settings).keep_level;
    const std::optional<PointFit> fit = fit_points(from, to, keeps_level);
    if (!fit || fit->is_level != keeps_level)
      throw InputError(point_pairs_,
                       "it takes three pairs that are not in a line, or two with --set keep_level=true");
    request.start = fit->motion;
    Json residuals = Json::array();
    for (const Eigen::Vector3d& residual : fit->residuals) residuals.push_back(to_json(residual));
    return {{"residuals", residuals}, {"rmse", fit->rmse}, {"kept_level", keeps_level}};
  }

  void check_outputs() const {
    writing_.options();
    if (!cloud_out_.empty()) format_for_writing(cloud_out_);
    if (!cloud_out_.empty() && cloud_out_ == matrix_out_)
      throw UsageError("--out and --out-matrix name the same file");
    for (const std::string& output : {cloud_out_, matrix_out_}) {
      if (!output.empty()) check_destination(output, {scans_.files[0], scans_.files[1], truth_});
    }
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
          {{exported(source, *result.target_from_source)}, cloud_out_, {}, exported(target)}, progress);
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
  std::array<std::vector<std::string>, 2> boxes_;
  ExportArguments writing_;
};

}  // namespace

std::unique_ptr<Command> make_register_command() {
  return std::make_unique<RegisterCommand>();
}

}  // namespace backsight
