#include <fmt/format.h>

#include "app/cli/command.hpp"
#include "engine/core/text.hpp"
#include "engine/io/atomic_file.hpp"
#include "engine/project/project_file.hpp"
#include "engine/report/plain_text.hpp"
#include "engine/report/sequence_answer.hpp"
#include "engine/report/sequence_summary.hpp"
#include "engine/workflow/odometry.hpp"
#include "engine/workflow/plugins/plugin_registry.hpp"

namespace backsight {
namespace {

class OdometryCommand : public Command {
 public:
  std::string name() const override { return "odometry"; }
  std::string summary() const override {
    return "Follow a moving sensor through its frames, for a trajectory and a map";
  }

  void declare(Arguments& arguments) override {
    arguments.add("FILE", "", files_,
                  "A ROS bag, a capture, a CARMEN log, scan files and folders in their order, or a project");
    arguments.add("--topic", "TOPIC", topic_, "The topic to read of a ROS bag that has several");
    arguments.add("--method", "ID", method_,
                  "An odometry or pair method (default: kiss-icp, or ars for 2D scans)");
    arguments.add("--sampler", "ID", sampler_, "Give the method only the points that this sampler keeps");
    arguments.add("--set", "KEY=VALUE", settings_,
                  "Set a parameter of the method or the sampler; may be repeated");
    arguments.add_flag("--to-last-scan", to_last_scan_,
                       "With a pair method, register each frame to the last one, and not to a local map");
    arguments.add_flag("--no-loops", leaves_loops_, "Close no loops, as in the published methods");
    arguments.add("--disable-closure", "N", disabled_,
                  "Leave the Nth closure out, counting from 1; may be repeated");
    arguments.add("--out", "PROJECT", project_, "Save the run in a .backsight project");
    arguments.add("--reference", "FILE", reference_,
                  "Report the errors against this trajectory: KITTI, TUM or a table of poses");
    arguments.add("--map", "FILE", maps_,
                  "Write the map: a cloud such as .ply, or an occupancy grid as .png, or as .yaml and .pgm "
                  "for ROS; may be repeated");
    arguments.add("--kitti", "FILE", trajectories_[0], "Write the trajectory in KITTI's form");
    arguments.add("--tum", "FILE", trajectories_[1], "Write the trajectory in TUM's form");
  }

  Answer run(const Progress& progress) const override {
    Settings settings;
    for (const std::string& setting : settings_) assign_setting(setting, settings);
    if (!method_.empty()) installed_plugins().odometry_request(joint_id(method_, sampler_), settings);
    if (!project_.empty() && !project_.ends_with(kProjectEnding))
      throw UsageError("--out takes a .backsight project; a map is written by --map");
    if (!project_.empty()) check_writable(project_);
    ProjectOrigin origin;
    Project project = open(origin, progress.part(0, 0.05));
    const Sequence& sequence = *project.recording->loaded;
    const OdometryChoice choice{method_, sampler_, settings, !to_last_scan_, !leaves_loops_};
    const OdometryRequest request = choice.request_for(sequence, installed_plugins());
    const OdometryOutputs outputs{trajectories_[0], trajectories_[1], {maps_.begin(), maps_.end()}};
    WritePlan plan(project, origin);
    plan.add_project(project_, "odometry");
    outputs.add_to(plan, sequence);

    const double share = maps_.empty() ? 1 : 0.7;
    if (project.recording->runs.empty() || !method_.empty() || !sampler_.empty() || !settings.empty() ||
        to_last_scan_ || leaves_loops_)
      add_run(choice.label_for(sequence),
              std::make_shared<Trajectory>(run_odometry(sequence, request, progress.part(0.05, share))),
              project);
    ProjectRun& run = project.recording->runs[project.recording->shown_run];
    for (const std::string& number : disabled_) {
      if (parse_count(number).value_or(0) == 0)
        throw UsageError("--disable-closure " + number + ": give a number from 1");
      run.trajectory = std::make_shared<Trajectory>(
          with_closure(sequence, *run.trajectory, *parse_count(number) - 1, false));
    }
    const Trajectory& trajectory = *run.trajectory;
    for (const std::string& problem : problems_of(sequence, trajectory))
      fmt::print(stderr, "backsight-cli: {}\n", problem);
    Answer answer{sequence_answer(sequence, trajectory), sequence_text(sequence, trajectory),
                  status_of(verdict_of(trajectory))};
    answer.json["method"] = run.label.substr(0, run.label.find_first_of(":,"));
    plan.save(project, report_backups_in(answer.json));
    if (!project_.empty()) answer.json["files"].push_back(project_);
    const auto write = [&] {
      for (const std::filesystem::path& file : outputs.write(sequence, trajectory, progress.part(share, 1)))
        answer.json["files"].push_back(file.string());
    };
    plan.carry_out(write, report_backups_in(answer.json));
    return answer;
  }

 private:
  Project open(ProjectOrigin& origin, const Progress& progress) const {
    if (files_.size() != 1 || !files_[0].ends_with(kProjectEnding)) {
      Project project;
      set_recording(open_recording({0, {files_.begin(), files_.end()}, topic_, reference_}, progress),
                    project);
      return project;
    }
    Project project = read_project(files_[0], origin);
    if (!project.recording) throw InputError(files_[0], "the project has no recording");
    if (!reference_.empty()) project.recording->reference = reference_;
    project.recording = open_recording(*project.recording, progress);
    return project;
  }

  std::vector<std::string> files_;
  std::string method_;
  std::string sampler_;
  std::vector<std::string> settings_;
  std::string topic_;
  bool to_last_scan_ = false;
  bool leaves_loops_ = false;
  std::vector<std::string> disabled_;
  std::string project_;
  std::string reference_;
  std::vector<std::string> maps_;
  std::array<std::string, 2> trajectories_;
};

}  // namespace

std::unique_ptr<Command> make_odometry_command() {
  return std::make_unique<OdometryCommand>();
}

}  // namespace backsight
