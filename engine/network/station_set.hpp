#pragma once

#include "engine/method/common_options.hpp"
#include "engine/network/limits.hpp"
#include "engine/network/network.hpp"
#include "engine/network/station_pool.hpp"
#include "engine/pipeline/pair_run.hpp"

namespace backsight {

/// Two stations, which stay prepared for as long as this lives.
class HeldPair : private std::array<std::shared_ptr<const PreparedScan>, 2>, public PreparedPair {
 public:
  HeldPair(const std::shared_ptr<const PreparedScan>& source,
           const std::shared_ptr<const PreparedScan>& target, std::optional<float> voxel)
      : array{source, target}, PreparedPair(*source, *target, voxel) {}
  using PreparedPair::at;
};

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

  bool wants_precision() const { return common_.precision_stage && common_.refine; }
  const CommonOptions& common() const { return common_; }

  std::shared_ptr<const PreparedScan> prepared(size_t i) const { return pool_.hold(i); }
  HeldPair pair(size_t source, size_t target) const {
    return {prepared(source), prepared(target), common_.resolution};
  }
  /// The scanner, in local coordinates.
  const Eigen::Vector3d& eye(size_t i) const { return sizes_[i].eye; }
  /// From the scanner to the far parts of the scan.
  double reach(size_t i) const { return sizes_[i].reach; }
  /// The range that takes in nine tenths of it.
  double usual_range(size_t i) const { return sizes_[i].usual_range; }
  bool has_viewpoint(size_t i) const { return sizes_[i].has_viewpoint; }
  const Spread& spread(size_t i) const { return sizes_[i].spread; }
  /// Whether it looks all round and steeply up and down, as from a tripod. Frames of a moving sensor do not.
  bool is_set_up(size_t i) const { return sizes_[i].is_set_up; }
  float natural_voxel(size_t i) const { return sizes_[i].voxel; }

  /// How far off the priors of two stations that stand `apart` may be.
  double prior_radius_at(double apart) const {
    return options_.prior_radius / metres_per_unit() + kPairingLimits.prior_drift * apart;
  }

  /// By the station's prior, or else its lock. The lock comes first among given poses.
  std::optional<Eigen::Vector3d> expected_position(size_t i) const;
  std::optional<Pose> expected_world_from_scan(size_t i) const;

  /// The run's settings, with a start and a prior where both stations have one.
  PairRequest request(size_t source, size_t target) const;
  /// The same, given where the source should stand and how the target is known to lie.
  PairRequest request(size_t source, size_t target, const Eigen::Vector3d& source_position,
                      const Pose& world_from_target) const;

 private:
  struct Sizes {
    Eigen::Vector3d eye;
    double reach = 0;
    float voxel = 0;
    bool has_viewpoint = false;
    Spread spread{};
    bool is_set_up = false;
    double usual_range = 0;
  };

  void adopt_file_priors();

  std::vector<Station> stations_;
  StationPool pool_;
  NetworkOptions options_;
  Settings settings_;
  CommonOptions common_;
  std::vector<Sizes> sizes_;
  bool has_file_priors_ = false;
};

}  // namespace backsight
