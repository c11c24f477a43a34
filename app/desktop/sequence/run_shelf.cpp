#include "app/desktop/sequence/run_shelf.hpp"

namespace backsight {

RunShelf::TrajectoryPtr RunShelf::put(const RunPtr& run) {
  return entries_.emplace(std::make_shared<Trajectory>(run->trajectory), Entry{run, true}).first->first;
}

std::pair<SequenceRuns, RunShelf::RunPtr> RunShelf::follow_project() {
  const std::optional<ProjectRecording>& recording = bench_.project().recording;
  std::map<TrajectoryPtr, Entry> before = std::exchange(entries_, {});
  if (!recording || !recording->loaded || recording->runs.empty()) return {};
  SequenceRuns runs;
  for (const ProjectRun& run : recording->runs) {
    Entry& entry = entries_[run.trajectory] = before[run.trajectory];
    if (!entry.run) entry.run = std::make_shared<SequenceRun>(SequenceRun{run.label, *run.trajectory});
    runs.push_back(entry.run);
  }
  const ProjectRun& shown = recording->runs[recording->shown_run];
  Entry& entry = entries_[shown.trajectory];
  if (entry.has_map) return {runs, entry.run};
  if (std::exchange(entry.is_asked, true)) return {runs, nullptr};
  const auto work = [sequence = recording->loaded, shown](const Progress& progress) {
    return std::make_shared<const SequenceRun>(
        view_of_run(*sequence, shown.label, *shown.trajectory, progress));
  };
  bench_.jobs.submit(QObject::tr("Building the map"), work, [this, shown](const RunPtr& run) {
    entries_[shown.trajectory] = {run, true};
    on_ready_();
  });
  return {runs, nullptr};
}

}  // namespace backsight
