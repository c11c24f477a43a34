#include "engine/workflow/odometry.hpp"

#include "app/python/bindings.hpp"
#include "engine/api/boundary.hpp"
#include "engine/report/plain_text.hpp"
#include "engine/report/sequence_answer.hpp"
#include "engine/workflow/plugins/plugin_registry.hpp"

namespace backsight::python {
namespace {

struct FinishedRun {
  std::shared_ptr<const Sequence> sequence;
  Trajectory trajectory;
  std::string method;
};

FinishedRun follow_frames(const std::vector<std::filesystem::path>& paths, const std::string& topic,
                          const std::filesystem::path& reference, const OdometryChoice& choice,
                          const Watch& watch) {
  FinishedRun run;
  run_watched(watch, [&](const api::Monitor& monitor) {
    const Progress progress = api::progress_for(monitor);
    run.sequence = open_recording({0, paths, topic, reference}, progress.part(0, 0.05)).loaded;
    run.method = choice.id_for(*run.sequence);
    run.trajectory = run_odometry(*run.sequence, choice.request_for(*run.sequence, default_plugins()),
                                  progress.part(0.05, 1));
  });
  return run;
}

py::list write_run(const FinishedRun& run, const std::filesystem::path& kitti,
                   const std::filesystem::path& tum, const std::vector<std::filesystem::path>& maps,
                   const Watch& watch) {
  std::vector<std::string> said;
  run_watched(watch, [&](const api::Monitor& monitor) {
    const OdometryOutputs outputs{kitti, tum, maps};
    WritePlan plan;
    outputs.add_to(plan, *run.sequence);
    plan.carry_out([&] { outputs.write(*run.sequence, run.trajectory, api::progress_for(monitor)); },
                   [&](const WritePlan::Backup& backup) { said.push_back(backup.text()); });
  });
  return to_python(said);
}

}  // namespace

void bind_odometry(py::module_& module) {
  py::class_<OdometryChoice>(module, "OdometryChoice")
      .def(py::init<std::string, std::string, Settings, bool, bool>());
  py::class_<FinishedRun>(module, "Run")
      .def("json",
           [](const FinishedRun& run) {
             Json answer = sequence_answer(*run.sequence, run.trajectory);
             answer["method"] = run.method;
             return json_text(answer);
           })
      .def("text",
           [](const FinishedRun& run) { return to_python(sequence_text(*run.sequence, run.trajectory)); })
      .def("write", write_run);
  module.def("follow_frames", follow_frames);
}

}  // namespace backsight::python
