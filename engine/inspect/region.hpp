#pragma once

#include "engine/geometry/scan.hpp"

namespace backsight {

/// A box that may be turned, and may be open on any side. A slice is one that is thin.
struct Section {
  static constexpr double kOpen = 1e30;

  Pose box_from_frame = Pose::Identity();
  Eigen::AlignedBox3d box{Eigen::Vector3d::Constant(-kOpen), Eigen::Vector3d::Constant(kOpen)};

  bool is_open() const { return (box.min().array() <= -kOpen).all() && (box.max().array() >= kOpen).all(); }
  bool contains(const Eigen::Vector3d& place) const { return box.contains(box_from_frame * place); }
  /// The same box for places given in another frame.
  Section seen_from(const Pose& frame_from_other) const { return {box_from_frame * frame_from_other, box}; }
  bool operator==(const Section& other) const {
    return box_from_frame.matrix() == other.box_from_frame.matrix() && box.min() == other.box.min() &&
           box.max() == other.box.max();
  }
};

/// The space on the inner side of some planes.
class Region {
 public:
  /// Keeps what lies on the side of `place` that `inward` points to.
  void add(const Eigen::Vector3d& place, const Eigen::Vector3d& inward);
  void add(const Section& section);
  void add(const Region& other) { planes_.insert(planes_.end(), other.planes_.begin(), other.planes_.end()); }
  Region seen_from(const Pose& frame_from_other) const;

  bool contains(const Eigen::Vector3d& place) const {
    return std::all_of(planes_.begin(), planes_.end(), [&](const Eigen::Vector4d& plane) {
      return plane.head<3>().dot(place) + plane[3] >= 0;
    });
  }
  /// False only if the box lies wholly outside.
  bool may_meet(const Eigen::AlignedBox3f& box) const;

 private:
  std::vector<Eigen::Vector4d> planes_;
};

/// A part of a scan that registration ignores, such as a car that drove off. The scan itself stays whole.
struct Crop {
  /// In the scan's file coordinates.
  Section section;
  bool ignores_outside = false;

  bool operator==(const Crop&) const = default;
};

bool is_ignored(std::span<const Crop> crops, const Eigen::Vector3d& place_in_file);

/// The scan itself without crops. Throws an `InputError` if they leave nothing.
ScanPtr cropped(const ScanPtr& scan, std::span<const Crop> crops);

}  // namespace backsight
