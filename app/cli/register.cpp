#include <fmt/format.h>

#include "app/cli/file_arguments.hpp"
#include "app/host/plugin_registry.hpp"
#include "engine/compare/presets.hpp"
#include "engine/core/parallel.hpp"
#include "engine/io/export.hpp"
#include "engine/io/formats.hpp"
#include "engine/io/matrix_file.hpp"
#include "engine/io/scan_file.hpp"
#include "engine/io/scan_units.hpp"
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

ExitStatus status_of(Verdict verdict) {
  if (verdict == Verdict::kAligned) return ExitStatus::kDone;
  return verdict == Verdict::kDoubtful ? ExitStatus::kDoubtful : ExitStatus::kFailed;
}

class RegisterCommand : public Command {
 public:
  std::string name() const override { return "register"; }
  std::string summary() const override { return "Find the pose that puts SOURCE onto TARGET, and judge it"; }

  void declare(Arguments& arguments) override {
    arguments.add("SOURCE", "", files_[0], "The scan that moves");
    arguments.add("TARGET", "", files_[1], "The scan that stays");
    arguments.add("--method", "ID", method_, "A method from `methods` (default: auto)");
    arguments.add("--preset", "NAME", preset_, "Take the method and its settings from a preset");
    arguments.add("--set", "KEY=VALUE", settings_, "Set a parameter; may be repeated");
    arguments.add("--init", "MATRIX", start_, "Start from this pose");
    arguments.add("--truth", "MATRIX", truth_, "Report the error against this pose");
    arguments.add("--rival", rival_, 1, 100, "Accept the Nth rival in place of the best pose");
    arguments.add("--out", "CLOUD", cloud_out_, "Write the moved source, unless the verdict is failed");
    arguments.add("--out-matrix", "MATRIX", matrix_out_, "Write the pose, unless the verdict is failed");
    arguments.add("--source-scan", numbers_[0], 1, 1'000'000, "Take the Nth scan of SOURCE");
    arguments.add("--target-scan", numbers_[1], 1, 1'000'000, "Take the Nth scan of TARGET");
    reading_.declare(arguments);
    writing_.declare(arguments);
  }

  Answer run(const Progress& progress) const override {
    const Entrant entrant = chosen_entrant();
    const PairMethod& method = installed_plugins().pair_method(entrant.method);
    validate(entrant.settings, method.parameters());
    reading_.check({files_[0], files_[1]});
    check_outputs();

    const auto [target_scan, source_scan] = load_target_and_source(progress);
    PairRequest request{entrant.settings};
    if (!start_.empty()) request.start = read_matrix(start_, source_scan->scale, target_scan->scale);
    if (!truth_.empty()) request.truth = read_matrix(truth_, source_scan->scale, target_scan->scale);
    const PreparedScan source(source_scan);
    const PreparedScan target(target_scan);
    PairResult result = register_pair(source, target, method, request, progress);
    if (rival_) {
      const std::vector<Rival>& rivals = result.judgement.rivals;
      if (*rival_ > std::ssize(rivals))
        throw UsageError(fmt::format("--rival {}: this result has {} rivals", *rival_, rivals.size()));
      result = adopt_pose(source, target, rivals[*rival_ - 1].target_from_source, request, progress);
    }
    Json json = result_to_json(result);
    write_outputs(*source_scan, *target_scan, result, json, progress);
    json.update(Json{{"method", entrant.method}, {"source", files_[0]}, {"target", files_[1]}});
    return {json, result_text(result), status_of(result.judgement.verdict)};
  }

 private:
  Entrant chosen_entrant() const {
    if (!preset_.empty() && !method_.empty())
      throw UsageError("a preset names its own method; leave --method out");
    Entrant entrant = preset_.empty() ? parse_entrant(method_.empty() ? "auto" : method_)
                                      : preset_named(read_presets(user_presets_file()), preset_);
    for (const std::string& setting : settings_) assign_setting(setting, entrant.settings);
    return entrant;
  }

  /// In that order, since the first to state a unit sets it.
  std::array<ScanPtr, 2> load_target_and_source(const Progress& progress) const {
    std::array<ScanPtr, 2> scans;
    for_each_index(2, 1, [&](size_t i) {
      LoadOptions options{reading_.hints_for(files_[i])};
      if (numbers_[i]) options.index = *numbers_[i] - 1;
      scans[1 - i] = load_scan(files_[i], progress, options);
    });
    unify_units(scans);
    return scans;
  }

  void check_outputs() const {
    writing_.options();
    if (!cloud_out_.empty()) format_for_writing(cloud_out_);
    if (!cloud_out_.empty() && cloud_out_ == matrix_out_)
      throw UsageError("--out and --out-matrix name the same file");
    for (const std::string& output : {cloud_out_, matrix_out_}) {
      if (!output.empty()) check_destination(output, {files_[0], files_[1], truth_});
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

  std::array<std::string, 2> files_;
  std::string method_;
  std::string preset_;
  std::vector<std::string> settings_;
  std::string start_;
  std::string truth_;
  std::optional<int> rival_;
  std::string cloud_out_;
  std::string matrix_out_;
  std::array<std::optional<int>, 2> numbers_;
  ReadArguments reading_;
  ExportArguments writing_;
};

}  // namespace

std::unique_ptr<Command> make_register_command() {
  return std::make_unique<RegisterCommand>();
}

}  // namespace backsight
