#pragma once

#include "engine/geometry/boxed_cell_index.hpp"
#include "engine/prepare/level.hpp"

namespace backsight {

/// A scan seen from above, once some direction has been taken for up.
class PlanView {
 public:
  static constexpr int kAzimuthBins = 360;

  /// An upright strip of surface.
  struct Wall {
    Eigen::Vector2f place = Eigen::Vector2f::Zero();
    Eigen::Vector2f normal = Eigen::Vector2f::Zero();
    float azimuth = 0;
    float weight = 0;
  };

  /// The lowest floor and the highest ceiling over a spot; infinite where there is none.
  struct Heights {
    float floor = std::numeric_limits<float>::infinity();
    float ceiling = -std::numeric_limits<float>::infinity();
  };

  /// Without signed normals each wall stands twice, once facing each way.
  PlanView(const Level& level, const Eigen::Vector3d& up, bool signed_normals, size_t most_walls);

  const Eigen::Matrix3d& plan_from_scan() const { return plan_from_scan_; }
  /// By azimuth, from 0 to 2 pi.
  const std::vector<Wall>& walls() const { return walls_; }
  const Eigen::AlignedBox2f& bounds() const { return bounds_; }
  const std::array<float, kAzimuthBins>& azimuths() const { return azimuths_; }
  float middle_height() const { return middle_height_; }

  const Heights& heights_at(const Eigen::Vector2f& place) const {
    return heights_[columns_->find(column_of(place))];
  }
  /// An even sample of the spots that have a floor or a ceiling.
  const std::vector<std::pair<Eigen::Vector2f, Heights>>& spots() const { return spots_; }

 private:
  Cell column_of(const Eigen::Vector2f& place) const {
    return cell_of({place.x(), place.y(), 0}, columns_per_unit_);
  }
  void keep_walls(std::vector<Wall> walls, size_t most);

  Eigen::Matrix3d plan_from_scan_;
  float columns_per_unit_;
  std::vector<Wall> walls_;
  Eigen::AlignedBox2f bounds_;
  std::array<float, kAzimuthBins> azimuths_{};
  float middle_height_ = 0;
  std::optional<BoxedCellIndex> columns_;
  /// By the number of the column.
  std::vector<Heights> heights_{1};
  std::vector<std::pair<Eigen::Vector2f, Heights>> spots_;
};

}  // namespace backsight
