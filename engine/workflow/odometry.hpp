#pragma once

#include "engine/odometry/cloud_map.hpp"
#include "engine/odometry/occupancy_map.hpp"
#include "engine/odometry/odometry_run.hpp"
#include "engine/odometry/reference.hpp"
#include "engine/odometry/run_export.hpp"
#include "engine/project/project.hpp"
#include "engine/workflow/plugins/plugin_registry.hpp"
#include "engine/workflow/write_plan.hpp"

namespace backsight {

/// What the user chooses for a run.
struct OdometryChoice {
  /// Empty for the one that suits the sequence.
  std::string method{};
  std::string sampler{};
  Settings settings{};
  /// For a pair method, as in `OdometryRequest`.
  bool to_local_map = true;
  bool closes_loops = true;

  /// The method with its sampler.
  std::string id_for(const Sequence& sequence) const {
    return joint_id(method.empty() ? usual_odometry(sequence) : method, sampler);
  }
  std::string label_for(const Sequence& sequence) const;
  /// Loads the modules, and checks the settings.
  OdometryRequest request_for(const Sequence& sequence, const PluginRegistry& plugins) const;
};

/// The files to write after a run. Those that are empty are not wanted.
struct OdometryOutputs {
  std::filesystem::path kitti{};
  std::filesystem::path tum{};
  std::vector<std::filesystem::path> maps{};

  /// Throws now what `write` would throw after the run.
  void add_to(WritePlan& plan, const Sequence& sequence) const;
  /// For a plan that has them to carry out. Returns the files.
  std::vector<std::filesystem::path> write(const Sequence& sequence, const Trajectory& trajectory,
                                           const Progress& progress = {}) const;
};

/// A finished run, ready to be shown.
struct SequenceRun {
  /// The method with its sampler and settings.
  std::string label;
  Trajectory trajectory;
  /// The first for 2D scans, the second for 3D ones.
  OccupancyMap occupancy{};
  CloudMap map{};
  /// The whole map, for framing it and for finding its ceiling.
  std::shared_ptr<const Preview> preview{};
};

/// Reads the frames again for the map.
SequenceRun view_of_run(const Sequence& sequence, std::string label, Trajectory trajectory,
                        const Progress& progress);

/// The same trajectory with one of its closures taken out of the adjustment, or put back.
Trajectory with_closure(const Sequence& sequence, Trajectory trajectory, size_t closure, bool is_used);

/// Opens what `recording` names. One with runs must still have its number of frames.
ProjectRecording open_recording(ProjectRecording recording, const Progress& progress);

/// Puts it in the place of the project's own. If that is missing and had as many frames, its runs stay.
void set_recording(ProjectRecording recording, Project& project);

/// And shows it.
void add_run(const std::string& label, const std::shared_ptr<const Trajectory>& trajectory, Project& project);

/// The map as it was after a frame, thinned for drawing.
Preview map_so_far(const SequenceRun& run, size_t frame, size_t most_points);

}  // namespace backsight
