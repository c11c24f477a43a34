#pragma once

#include "engine/precision/patch.hpp"
#include "engine/prepare/prepared_scan.hpp"

namespace backsight {

/// A measured point that lies on smooth surface, or where its scan is too sparse to tell.
struct RawPoint {
  Point measured;
  /// With less noise: on the surface of the points around it, where they are close enough to show it exactly.
  Point smoothed;
  /// It faces the viewpoint. Zero where the scan is sparse.
  Point normal;
};

/// A scan's own points, ready to be measured against another's.
class RawSurface {
 public:
  RawSurface(const PreparedScan& scan, const Progress& progress);

  std::span<const RawPoint> sample() const { return sample_; }
  /// The scanner's noise along the normal, as the smoother surfaces show it.
  float noise() const { return noise_; }

  /// With a normal that faces the viewpoint.
  PatchSearch patch_at(const Point& place, float reach) const;

 private:
  PointTree tree_;
  Viewpoint viewpoint_;
  float noise_ = 0;
  std::vector<RawPoint> sample_;
};

}  // namespace backsight
