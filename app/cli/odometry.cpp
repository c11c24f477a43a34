#include <fmt/format.h>

#include "app/cli/command.hpp"
#include "app/host/plugin_registry.hpp"
#include "engine/odometry/occupancy_map.hpp"
#include "engine/odometry/trajectory_error.hpp"
#include "engine/project/sequence_summary.hpp"

namespace backsight {
namespace {

Answer odometry_answer(const Sequence& sequence, const Trajectory& trajectory) {
  const Verdict verdict = verdict_of(trajectory);
  Answer answer{{{"verdict", name_of(verdict)},
                 {"frames", Json::array()},
                 {"seconds", trajectory.seconds},
                 {"reference_error", nullptr}},
                fmt::format("{}\n\n", name_of(verdict)),
                status_of(verdict)};
  for (const FrameOutcome& frame : trajectory.frames) {
    Json codes = Json::array();
    for (const Reason& reason : frame.reasons) codes.push_back(reason.code);
    answer.json["frames"].push_back({{"world_from_scan", to_json(frame.world_from_scan)},
                                     {"verdict", name_of(frame.verdict)},
                                     {"reason_codes", codes}});
  }
  if (const std::optional<TrajectoryError> error = trajectory_error(trajectory, sequence)) {
    answer.json["reference_error"] = {{"median_degrees", error->step.degrees},
                                      {"median_distance", error->step.distance},
                                      {"wrong_steps", error->wrong_steps},
                                      {"wrong_aligned_steps", error->wrong_aligned_steps},
                                      {"drift", or_null(error->drift)}};
  }
  for (const SummaryRow& row : summarise_sequence(sequence, trajectory))
    answer.text += fmt::format("{:<13} {}\n", row.label, row.value);
  return answer;
}

class OdometryCommand : public Command {
 public:
  std::string name() const override { return "odometry"; }
  std::string summary() const override {
    return "Chain the scans of a moving sensor into a trajectory and a map";
  }

  void declare(Arguments& arguments) override {
    arguments.add("FILE", "", files_, "A CARMEN log, or scan files and folders in their order");
    arguments.add("--method", "ID", method_, "The method for each step (default: ars)");
    arguments.add("--set", "KEY=VALUE", settings_, "Set a parameter of the method; may be repeated");
    arguments.add_flag("--to-last-scan", to_last_scan_,
                       "Register each frame to the last one, and not to a local map");
    arguments.add(
        "--map", "FILE", maps_,
        "Write the occupancy grid: .png with the trajectory, or .yaml and .pgm for ROS; may be repeated");
  }

  Answer run(const Progress& progress) const override {
    const PairMethod& method = installed_plugins().pair_method(method_);
    ChainOptions options{!to_last_scan_};
    for (const std::string& setting : settings_) assign_setting(setting, options.settings);
    validate(options.settings, method.parameters());

    const Sequence sequence = load_sequence({files_.begin(), files_.end()}, progress.part(0, 0.05));
    for (const std::string& map : maps_) check_map_destination(map, sequence);
    const Trajectory trajectory = chain_scans(sequence, method, options, progress.part(0.05, 0.95));
    Answer answer = odometry_answer(sequence, trajectory);
    if (maps_.empty()) return answer;
    const OccupancyMap map = make_occupancy_map(sequence, trajectory, progress.part(0.95, 1));
    for (const std::string& wanted : maps_) {
      for (const std::filesystem::path& file : write_map(map, trajectory, wanted))
        answer.json["files"].push_back(file.string());
    }
    return answer;
  }

 private:
  std::vector<std::string> files_;
  std::string method_ = "ars";
  std::vector<std::string> settings_;
  bool to_last_scan_ = false;
  std::vector<std::string> maps_;
};

}  // namespace

std::unique_ptr<Command> make_odometry_command() {
  return std::make_unique<OdometryCommand>();
}

}  // namespace backsight
