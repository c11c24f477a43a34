#pragma once

#include "engine/network/limits.hpp"
#include "engine/network/network.hpp"
#include "engine/pipeline/pair_run.hpp"

namespace backsight {

/// The stations of a run, as its steps ask about them. "Local" is the frame of a scan's `points`.
class StationSet {
 public:
  /// Finds each station's scale and viewpoint. Of `settings`, only the common ones count here.
  StationSet(std::vector<Station> stations, const NetworkOptions& options, const Settings& settings,
             const Progress& progress);

  size_t size() const { return stations_.size(); }
  const Station& operator[](size_t i) const { return stations_[i]; }
  const Scan& scan(size_t i) const { return stations_[i].prepared->scan(); }
  const NetworkOptions& options() const { return options_; }
  double metres_per_unit() const { return scan(0).metres_per_unit.value_or(1); }
  /// Whether the priors are only the poses in the scan files.
  bool has_file_priors() const { return has_file_priors_; }

  bool wants_precision() const { return wants_precision_; }

  PreparedPair pair(size_t source, size_t target) const;
  /// The scanner, in local coordinates.
  Eigen::Vector3d eye(size_t i) const { return stations_[i].prepared->viewpoint().position.cast<double>(); }
  /// From the scanner to the far parts of the scan.
  double reach(size_t i) const { return reaches_[i]; }

  /// How far off the priors of two stations that stand `apart` may be.
  double prior_radius_at(double apart) const {
    return options_.prior_radius / metres_per_unit() + kPairingLimits.prior_drift * apart;
  }

  /// By the station's lock or prior.
  std::optional<Eigen::Vector3d> expected_position(size_t i) const;
  std::optional<Pose> expected_world_from_scan(size_t i) const;

  /// The run's settings, with a start and a prior where both stations have one.
  PairRequest request(size_t source, size_t target) const;
  /// The same, given where the source should stand and how the target is known to lie.
  PairRequest request(size_t source, size_t target, const Eigen::Vector3d& source_position,
                      const Pose& world_from_target) const;

 private:
  void adopt_file_priors();

  std::vector<Station> stations_;
  NetworkOptions options_;
  Settings settings_;
  std::optional<float> resolution_;
  std::vector<double> reaches_;
  bool has_file_priors_ = false;
  bool wants_precision_ = true;
};

}  // namespace backsight
