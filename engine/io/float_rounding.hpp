#pragma once

#include <span>

#include "engine/geometry/scan.hpp"

namespace backsight {

/// Tells whether coordinates far from their origin have been 32-bit floats, whatever holds them now. At a UTM
/// northing, those come in steps of half a metre.
class FloatRounding {
 public:
  /// Looks at a sample of them.
  void add(std::span<const Eigen::Vector3d> positions);
  /// Adds a sentence that names the steps, if they reach a millimetre and a near origin would have avoided
  /// them.
  void remark(std::optional<double> metres_per_unit, std::vector<std::string>& remarks) const;

 private:
  Eigen::AlignedBox3d bounds_;
  bool are_floats_ = true;
  /// By axis. Round numbers, such as those of a raster or a design, fit a float without using its last bit.
  std::array<bool, 3> uses_last_bit_{};
};

/// The same for a scan that has been read, but not scaled.
void remark_on_rounding(Scan& scan);

}  // namespace backsight
