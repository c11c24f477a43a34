#pragma once

#include "app/desktop/shell/workbench.hpp"
#include "widgets/sequence/sequence_content.hpp"

namespace backsight {

/// The project's runs as they are drawn. The one on show gets its map, which a project does not store.
class RunShelf {
 public:
  using TrajectoryPtr = std::shared_ptr<const Trajectory>;
  using RunPtr = std::shared_ptr<const SequenceRun>;

  /// `on_ready` is called when a map has been made.
  RunShelf(Workbench& bench, std::function<void()> on_ready)
      : bench_(bench), on_ready_(std::move(on_ready)) {}

  /// For a run whose map has been made with it. Returns the trajectory that the project is to hold.
  TrajectoryPtr put(const RunPtr& run);
  /// All runs, and the one on show once it has its map.
  std::pair<SequenceRuns, RunPtr> follow_project();

 private:
  struct Entry {
    RunPtr run;
    bool has_map = false;
    bool is_asked = false;
  };

  Workbench& bench_;
  std::function<void()> on_ready_;
  std::map<TrajectoryPtr, Entry> entries_;
};

}  // namespace backsight
