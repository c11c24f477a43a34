#pragma once

#include "engine/geometry/cell.hpp"

namespace backsight {

/// The mean and the principal axes of the points in one cell.
struct Gaussian {
  Point mean = Point::Zero();
  /// Ascending, with a column of `axes` for each.
  Point variances = Point::Zero();
  Eigen::Matrix3f axes = Eigen::Matrix3f::Identity();

  Point normal() const { return axes.col(0); }
  /// Whether the points cover a patch of surface, and are neither a line nor a lump.
  bool is_flat(float cell) const {
    return variances[0] < 0.15F * variances[1] && variances[1] > 0.008F * cell * cell;
  }
};

/// Sums up points near one another, and fits their Gaussian again when enough have come.
class CellMoments {
 public:
  static constexpr uint32_t kFewest = 6;

  void add(const Point& point);
  bool is_due() const { return count_ >= kFewest && 4 * count_ >= 5 * fitted_count_; }
  void fit();
  /// Null until the first fit.
  const Gaussian* gaussian() const { return fitted_count_ > 0 ? &gaussian_ : nullptr; }

 private:
  Gaussian gaussian_;
  uint32_t count_ = 0;
  uint32_t fitted_count_ = 0;
  /// The sums are about the first point, which keeps them exact far from the origin.
  Point first_ = Point::Zero();
  Point sum_ = Point::Zero();
  Eigen::Matrix3f products_ = Eigen::Matrix3f::Zero();
};

/// A value for each occupied cell round a moving sensor.
template <class Value>
class RollingGrid {
 public:
  explicit RollingGrid(float cell) : cell_(cell), cells_per_unit_(1 / cell) {}

  float cell() const { return cell_; }
  Cell cell_at(const Point& point) const { return cell_of(point, cells_per_unit_); }
  Point corner_of(const Cell& cell) const {
    return cell_ * Eigen::Vector3i(cell.x, cell.y, cell.z).cast<float>();
  }

  const Value* find(const Cell& cell) const {
    const auto found = places_.find(cell);
    return found == places_.end() ? nullptr : &values_[found->second].second;
  }

  Value& at(const Point& point) {
    const auto [entry, is_new] = places_.try_emplace(cell_at(point), values_.size());
    if (is_new) values_.emplace_back(entry->first, Value());
    return values_[entry->second].second;
  }

  /// Drops what is out of `reach`, whenever the sensor has come a twentieth of that.
  void follow(const Point& sensor, float reach) {
    if ((sensor - swept_at_).norm() < reach / 20) return;
    swept_at_ = sensor;
    std::erase_if(values_, [&](const auto& each) { return (corner_of(each.first) - sensor).norm() > reach; });
    places_.clear();
    for (uint32_t i = 0; i < values_.size(); ++i) places_[values_[i].first] = i;
  }

 private:
  float cell_;
  float cells_per_unit_;
  CellMap<uint32_t> places_;
  std::vector<std::pair<Cell, Value>> values_;
  Point swept_at_ = Point::Zero();
};

class GaussianMap : public RollingGrid<CellMoments> {
 public:
  using RollingGrid::RollingGrid;

  void add(PointSpan points);
  const Gaussian* gaussian(const Cell& cell) const {
    const CellMoments* const moments = find(cell);
    return moments == nullptr ? nullptr : moments->gaussian();
  }
};

}  // namespace backsight
